import { POINT, vectorCube } from "../../../kernels/engine/description.js";
import { prepareConvolution } from "../../../kernels/engine/index.js";
import { elementCount } from "../../../kernels/shape.js";
import { formatShape, type Tensor } from "../../tensor.js";
import type { Operator } from "../operator.js";
import { COSTS, countProducts, describeConvolution } from "./layer.js";
import { prepareStage, storeWeights } from "./operands.js";

const OPTIONS = { adjointLeft: 0, adjointRight: 1 };

/** The dimensions before the matrix, with ones in front up to `rank` dimensions in all. */
function batchShape({ shape }: Tensor, rank: number): number[] {
  return [...Array<number>(rank - shape.length).fill(1), ...shape.slice(0, -2)];
}

/** Which of an operand's matrices goes into matrix `index` of the output. */
function matrixFor(index: number, outputShape: readonly number[], shape: readonly number[]): number {
  let matrix = 0;
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
    matrix += ((index % outputShape[axis]) % shape[axis]) * stride;
    index = Math.floor(index / outputShape[axis]);
  }
  return matrix;
}

export const batchMatmul: Operator = {
  name: "BATCH_MATMUL",
  types: ["int8", "int16", "float32"],
  note: "Both inputs have the same type. Batches broadcast.",
  prepare(op) {
    op.checkCounts(2);
    const options = op.options("BatchMatMul");
    const [left, right, output] = [op.input(0), op.peek(1), op.output()];
    for (const tensor of [right, output]) op.checkType(tensor, left.type);
    for (const tensor of [left, right]) op.checkRank(tensor, 2, 5);
    op.checkQuantized(right);

    const adjointLeft = options.bool(OPTIONS.adjointLeft);
    const adjointRight = options.bool(OPTIONS.adjointRight);
    const [rows, depth] = adjointLeft ? left.shape.slice(-2).reverse() : left.shape.slice(-2);
    const [rightDepth, columns] = adjointRight ? right.shape.slice(-2).reverse() : right.shape.slice(-2);
    const rank = Math.max(left.shape.length, right.shape.length);
    const [leftBatches, rightBatches] = [batchShape(left, rank), batchShape(right, rank)];
    const batches = leftBatches.map((size, axis) => (size === 1 ? rightBatches[axis] : size));
    if (
      right.count === 0 ||
      depth !== rightDepth ||
      rightBatches.some((size, axis) => size !== 1 && size !== batches[axis])
    ) {
      op.invalid(`it cannot multiply ${formatShape(left.shape)} by ${formatShape(right.shape)}`);
    }
    op.replaceShape(output, [...batches, rows, columns]);

    // With one matrix on the right, the rows of all batches are one long matrix.
    const hasOneRight = elementCount(rightBatches) === 1;
    const products = hasOneRight && !adjointLeft ? 1 : elementCount(batches);
    const vectors = output.count / columns / products;
    countProducts(op, output.count / columns, columns, 1, depth);
    op.countOperations(COSTS.task + COSTS.listing * depth + products * (COSTS.call + COSTS.packing * depth * columns));

    const operands = { input: left, weights: right, bias: null, output };
    const geometry = {
      input: adjointLeft
        ? vectorCube(left.elementType, rows, depth, 1, rows)
        : vectorCube(left.elementType, vectors, depth),
      weights: {
        filterStride: adjointRight ? depth : 1,
        rowStride: 0,
        columnStride: 0,
        channelStride: adjointRight ? 1 : columns,
      },
      rows: POINT,
      columns: POINT,
      output: vectorCube(output.elementType, vectors, columns),
    };
    const stage = prepareStage(op, op.temporary, operands, { filterAxis: 0, activation: 0, isMatrixProduct: true })(0);
    const task = prepareConvolution(
      op.space,
      describeConvolution(operands, geometry, storeWeights(op.temporary, right), stage),
    );
    const scratch = op.scratch(task.scratchBytes);
    const repacks = !(right.data && hasOneRight);
    if (repacks) op.input(1);

    const [leftBytes, rightBytes, outputBytes] = [rows * depth, depth * columns, rows * columns].map(
      (count) => count * left.elementBytes,
    );
    return () => {
      for (let product = 0, packed = -1; product < products; product++) {
        const matrix = matrixFor(product, batches, rightBatches);
        if (repacks && matrix !== packed) task.repack(right.address + matrix * rightBytes);
        packed = matrix;
        const from = left.address + matrixFor(product, batches, leftBatches) * leftBytes;
        task.run(output.address + product * outputBytes, from, scratch.address);
      }
    };
  },
};
