import { POINT, vectorCube } from "../../../kernels/engine/description.js";
import type { Operator } from "../operator.js";
import { filterStrides } from "./convolution.js";
import { prepareLayer } from "./layer.js";
import { INT32_CODE, LINEAR_TYPES, readOperands } from "./operands.js";

const OPTIONS = { activation: 0, weightsFormat: 1, keepsDimensions: 2, biasType: 4 };

export const fullyConnected: Operator = {
  name: "FULLY_CONNECTED",
  types: LINEAR_TYPES,
  note: "The weights have one scale, or one for each row, and may be int4.",
  prepare(op) {
    op.checkCounts([2, 3]);
    const options = op.options("FullyConnected");
    if (options.byte(OPTIONS.weightsFormat) !== 0) op.unsupported("a weights_format other than DEFAULT");
    const operands = readOperands(op, 0, 2, ["int64", "int32"]);
    const { input, weights, output } = operands;
    op.checkRank(weights, 2, 4);
    const [filters, length] = weights.shape.slice(-2);
    op.checkShape(weights, [...weights.shape.slice(0, -2).fill(1), filters, length]);
    const vectors = input.count / length;
    if (!Number.isInteger(vectors))
      op.invalid(`its input has ${input.count} elements, which is no multiple of ${length}`);
    // TFLM takes the leading dimensions from the file, whatever `keep_num_dims` says.
    if (output.count !== vectors * filters || output.shape.at(-1) !== filters) {
      const keeps = options.bool(OPTIONS.keepsDimensions) && input.shape.at(-1) === length;
      op.checkShape(output, keeps ? [...input.shape.slice(0, -1), filters] : [vectors, filters]);
    }

    const arithmetic = {
      filterAxis: weights.shape.length - 2,
      activation: options.byte(OPTIONS.activation),
      isMatrixProduct: true,
      prefersNarrowSums: options.byte(OPTIONS.biasType) === INT32_CODE,
    };
    return prepareLayer(op, operands, arithmetic, {
      kind: "standard",
      input: vectorCube(input.elementType, vectors, length),
      weights: filterStrides([filters, 1, 1, length]),
      rows: POINT,
      columns: POINT,
      output: vectorCube(output.elementType, vectors, filters),
      groups: 1,
      batches: 1,
    });
  },
};
