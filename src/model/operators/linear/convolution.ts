import { interleavedCube, planarCube, type Cube } from "../../../kernels/engine/description.js";
import { NO_FUSION } from "../../compile/fusion.js";
import type { Table } from "../../file/flatbuffer.js";
import type { Operator, Preparation } from "../operator.js";
import { windowAxis, type WindowAxis } from "../window.js";
import { prepareLayer, type Geometry } from "./layer.js";
import { INT32_CODE, LINEAR_TYPES, readOperands, type Operands } from "./operands.js";

const WINDOW = { padding: 0, strideX: 1, strideY: 2 };
const CONV_2D = { activation: 3, dilationX: 4, dilationY: 5, biasType: 6 };
const DEPTHWISE = { multiplier: 3, activation: 4, dilationX: 5, dilationY: 6 };

type Images = Pick<Geometry, "input" | "rows" | "columns" | "output" | "batches">;

/** The strides of weights whose dimensions are filter, row, column and channel. */
export function filterStrides([, height, width, channels]: readonly number[]): Geometry["weights"] {
  return {
    filterStride: height * width * channels,
    rowStride: width * channels,
    columnStride: channels,
    channelStride: 1,
  };
}

/** Checks the shapes of a window that slides over a batch of images, with what was fused into it. */
function slideWindow(
  op: Preparation,
  { input, weights, output }: Operands,
  options: Table,
  fields: { dilationX: number; dilationY: number },
  filterAxis: number,
): Images {
  op.checkRank(input, 4);
  op.checkRank(weights, 4);
  const { isPlanar, margins } = op.node.fusion ?? NO_FUSION;
  const [batches, height, width, channels] = isPlanar ? [0, 2, 3, 1].map((axis) => input.shape[axis]) : input.shape;
  const axisOf = (
    size: number,
    taps: number,
    stride: number,
    dilation: number,
    before: number,
    after: number,
  ): WindowAxis => {
    const padding = options.byte(WINDOW.padding);
    const axis = windowAxis(op, padding, before + size + after, taps, options.int(stride), options.int(dilation, 1));
    return { ...axis, padding: axis.padding + before };
  };
  const [top, bottom, left, right] = margins;
  const rows = axisOf(height, weights.shape[1], WINDOW.strideY, fields.dilationY, top, bottom);
  const columns = axisOf(width, weights.shape[2], WINDOW.strideX, fields.dilationX, left, right);
  const filters = weights.shape[filterAxis];
  op.checkShape(output, [batches, rows.outputSize, columns.outputSize, filters]);
  return {
    batches,
    rows,
    columns,
    input: (isPlanar ? planarCube : interleavedCube)(input.elementType, height, width, channels),
    output: interleavedCube(output.elementType, rows.outputSize, columns.outputSize, filters),
  };
}

export const convolution: Operator = {
  name: "CONV_2D",
  types: LINEAR_TYPES,
  note: "With groups and dilation. The weights may be int4.",
  prepare(op) {
    op.checkCounts([2, 3]);
    const options = op.options("Conv2D");
    const operands = readOperands(op, 0, 2, ["int64", "int32"]);
    const images = slideWindow(op, operands, options, CONV_2D, 0);
    const [filters, , , groupChannels] = operands.weights.shape;
    const groups = images.input.channels / groupChannels;
    if (!Number.isInteger(groups) || filters % groups !== 0) {
      op.invalid(`${filters} filters of ${groupChannels} channels do not divide an input of ${images.input.channels}`);
    }

    const arithmetic = {
      filterAxis: 0,
      activation: options.byte(CONV_2D.activation),
      prefersNarrowSums: options.byte(CONV_2D.biasType) === INT32_CODE,
    };
    const weights = filterStrides(operands.weights.shape);
    if (groups > 1 && groupChannels === 1) {
      return prepareLayer(op, operands, arithmetic, { ...images, weights, kind: "depthwise", groups: 1 });
    }
    const groupOf = (cube: Cube): Cube => ({ ...cube, channels: cube.channels / groups });
    const [input, output] = [groupOf(images.input), groupOf(images.output)];
    return prepareLayer(op, operands, arithmetic, { ...images, input, output, weights, kind: "standard", groups });
  },
};

export const depthwiseConvolution: Operator = {
  name: "DEPTHWISE_CONV_2D",
  types: LINEAR_TYPES,
  note: "With a depth multiplier and dilation. The weights may be int4. In int16 the bias is int64.",
  prepare(op) {
    op.checkCounts([2, 3]);
    const options = op.options("DepthwiseConv2D");
    const operands = readOperands(op, 0, 2, ["int64"]);
    const images = slideWindow(op, operands, options, DEPTHWISE, 3);
    const [, height, width, filters] = operands.weights.shape;
    const { channels } = images.input;
    // Some converters leave the multiplier out.
    const multiplier = options.int(DEPTHWISE.multiplier) || Math.ceil(filters / channels);
    op.checkShape(operands.weights, [1, height, width, channels * multiplier]);

    const arithmetic = { filterAxis: 3, activation: options.byte(DEPTHWISE.activation) };
    const weights = { ...filterStrides(operands.weights.shape), filterStride: 1 };
    return prepareLayer(op, operands, arithmetic, { ...images, weights, kind: "depthwise", groups: 1 });
  },
};
