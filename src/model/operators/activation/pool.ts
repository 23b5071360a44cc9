import { preparePooling } from "../../../kernels/pool/prepare.js";
import { PoolKind } from "../../../runtime/generated/abi.js";
import type { Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { activationRange } from "../quantization.js";
import { windowAxis } from "../window.js";

const OPTIONS = { padding: 0, columnStep: 1, rowStep: 2, columnTaps: 3, rowTaps: 4, activation: 5 };
/** TFLM's bound on the difference of the two scales. */
const SCALE_TOLERANCE = 1e-6;

/** A pooling does not rescale, so integers with no scale at all will do. */
function checkSameQuantization(op: Preparation, input: Tensor, output: Tensor): void {
  if (input.type === "float32" || input.scales.length + output.scales.length === 0) return;
  op.checkQuantized(input, output);
  if (Math.abs(input.scale - output.scale) > SCALE_TOLERANCE || input.zeroPoint !== output.zeroPoint) {
    op.invalid(
      `its input has the scale ${input.scale} and the zero point ${input.zeroPoint}, ` +
        `but its output ${output.scale} and ${output.zeroPoint}`,
    );
  }
}

function preparePool(op: Preparation, kind: PoolKind): Step {
  op.checkCounts(1);
  const input = op.input(0);
  const output = op.output();
  op.checkType(output, input.type);
  op.checkRank(input, 4);
  checkSameQuantization(op, input, output);

  const options = op.options("Pool2D");
  const padding = options.byte(OPTIONS.padding);
  const [images, height, width, channels] = input.shape;
  const rows = windowAxis(op, padding, height, options.int(OPTIONS.rowTaps), options.int(OPTIONS.rowStep));
  const columns = windowAxis(op, padding, width, options.int(OPTIONS.columnTaps), options.int(OPTIONS.columnStep));
  op.checkShape(output, [images, rows.outputSize, columns.outputSize, channels]);
  // A pooling may also read the columns that its windows skip.
  const readsInRow = Math.max(columns.outputSize * Math.min(columns.taps, width), width) * channels;
  op.countOperations(images * rows.outputSize * Math.min(rows.taps, height) * readsInRow);

  const { min, max } = activationRange(op, options.byte(OPTIONS.activation), output);
  const task = preparePooling(op.space, {
    kind,
    type: input.elementType,
    images,
    channels,
    height,
    rowTaps: rows.taps,
    rowStep: rows.step,
    rowPadding: rows.padding,
    outputHeight: rows.outputSize,
    width,
    columnTaps: columns.taps,
    columnStep: columns.step,
    columnPadding: columns.padding,
    outputWidth: columns.outputSize,
    lowest: min,
    highest: max,
  });
  const scratch = op.scratch(task.scratchBytes);
  return () => task.run(output.address, input.address, scratch.address);
}

export const poolOperators: readonly Operator[] = [
  {
    name: "AVERAGE_POOL_2D",
    types: ["int8", "uint8", "int16", "float32"],
    prepare: (op) => preparePool(op, PoolKind.Average),
  },
  {
    name: "MAX_POOL_2D",
    types: ["int8", "uint8", "int16", "float32"],
    prepare: (op) => preparePool(op, PoolKind.Maximum),
  },
  { name: "L2_POOL_2D", types: ["float32"], prepare: (op) => preparePool(op, PoolKind.L2) },
];
