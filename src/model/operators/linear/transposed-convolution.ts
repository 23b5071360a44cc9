import { interleavedCube } from "../../../kernels/engine/description.js";
import { prepareTransposedConvolution } from "../../../kernels/engine/index.js";
import type { Operator } from "../operator.js";
import { windowAxis } from "../window.js";
import { filterStrides } from "./convolution.js";
import { COSTS, countProducts, describeConvolution } from "./layer.js";
import { prepareStage, readOperands, storeWeights } from "./operands.js";

const OPTIONS = { padding: 0, strideX: 1, strideY: 2, activation: 3 };

export const transposedConvolution: Operator = {
  name: "TRANSPOSE_CONV",
  types: ["int8", "int16", "float32"],
  mainInput: 2,
  note: "The weights are constant. In int16 the bias is int64 or int16.",
  prepare(op) {
    op.checkCounts([3, 4]);
    const options = op.options("TransposeConv");
    const operands = readOperands(op, 2, 3, ["int64", "int16"]);
    const { input, output } = operands;
    const weights = op.constant(1);
    for (const tensor of [input, weights, output]) op.checkRank(tensor, 4);
    const [batches, height, width, channels] = input.shape;
    const [filters, rowTaps, columnTaps] = weights.shape;
    // As in TFLM, the size of the output is the file's, not that of input 0.
    const [, outputHeight, outputWidth] = output.shape;
    op.checkShape(weights, [filters, rowTaps, columnTaps, channels]);
    op.checkShape(output, [batches, outputHeight, outputWidth, filters]);

    // The padding is that of the convolution from the output to the input.
    const padding = options.byte(OPTIONS.padding);
    const rows = windowAxis(op, padding, outputHeight, rowTaps, options.int(OPTIONS.strideY));
    const columns = windowAxis(op, padding, outputWidth, columnTaps, options.int(OPTIONS.strideX));
    const positions = batches * Math.ceil(outputHeight / rows.step) * Math.ceil(outputWidth / columns.step);
    const phases = Math.min(rows.step, rowTaps) * Math.min(columns.step, columnTaps);
    countProducts(op, positions, filters, rowTaps * columnTaps, channels);
    op.countOperations(
      phases * (COSTS.task + batches * COSTS.call) + (COSTS.packing + COSTS.listing / filters) * weights.count,
    );

    const geometry = {
      input: interleavedCube(input.elementType, height, width, channels),
      weights: filterStrides(weights.shape),
      rows,
      columns,
      output: interleavedCube(output.elementType, outputHeight, outputWidth, filters),
    };
    const stage = prepareStage(op, op.temporary, operands, {
      filterAxis: 0,
      activation: options.byte(OPTIONS.activation),
    })(0);
    const convolution = describeConvolution(operands, geometry, storeWeights(op.temporary, weights), stage);
    const task = prepareTransposedConvolution(op.space, convolution);
    const scratch = op.scratch(task.scratchBytes);
    const [inputBytes, outputBytes] = [input.byteLength / batches, output.byteLength / batches];
    return () => {
      for (let batch = 0; batch < batches; batch++) {
        task.run(output.address + batch * outputBytes, input.address + batch * inputBytes, scratch.address);
      }
    };
  },
};
