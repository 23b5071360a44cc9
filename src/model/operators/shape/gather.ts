// Operators that pick rows by index.

import { elementCount } from "../../../kernels/shape.js";
import { ALL_TYPES, formatShape, isConstant, sameShape, type Slot, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { integerAt, reshapedOutput, spliced } from "./moving.js";

/** About what a call into wasm costs. */
const OPERATIONS_PER_CALL = 30;

/** Row numbers, as 32-bit integers that are known to be in range once `update` has run. */
interface Rows {
  readonly slot: Slot;
  readonly count: number;
  readonly update: Step;
}

/** Turns each tuple of input `index` into the number of a row, in an array whose leading dimensions are `sizes`. */
function prepareRows(op: Preparation, index: number, sizes: readonly number[]): Rows {
  const indices = op.input(index);
  op.checkType(indices, "int32", "int64");
  const count = indices.count / sizes.length;
  const { heap } = op.runtime;
  const convert = (rows: number, view: DataView, address: number, fail: (reason: string) => never): void => {
    for (let i = 0; i < count; i++) {
      let row = 0;
      for (let axis = 0; axis < sizes.length; axis++) {
        const value = integerAt(view, address, indices, i * sizes.length + axis);
        if (value < 0 || value >= sizes[axis]) {
          fail(`index ${i * sizes.length + axis} is ${value}, but must be in 0..${sizes[axis] - 1}`);
        }
        row = row * sizes[axis] + value;
      }
      heap.data.setInt32(rows + 4 * i, row, true);
    }
  };
  op.countOperations(4 * indices.count);
  if (isConstant(indices)) {
    const address = op.space.reserve(4 * count);
    convert(address, new DataView(indices.data.buffer), indices.data.byteOffset, (reason) => op.invalid(reason));
    return { slot: { address }, count, update: () => {} };
  }
  const slot = op.scratch(4 * count);
  const fail = (reason: string): never => op.badData(reason);
  return { slot, count, update: () => convert(slot.address, heap.data, indices.address, fail) };
}

/** Picks `rows` along the axes `from..to - 1`. Each of `batches` leading parts of the input has rows of its own. */
function prepareGather(
  op: Preparation,
  output: Slot,
  input: Tensor,
  indicesInput: number,
  [from, to]: readonly [number, number],
  batches: number = 1,
): Step {
  const rows = prepareRows(op, indicesInput, input.shape.slice(from, to));
  const tables = elementCount(input.shape.slice(0, from));
  const tableBytes = input.byteLength / tables;
  const rowBytes = elementCount(input.shape.slice(to)) * input.elementBytes;
  const count = rows.count / batches;
  const tablesInBatch = tables / batches;
  op.countOperations(OPERATIONS_PER_CALL * tables);
  const { wasm } = op.runtime;
  return () => {
    rows.update();
    for (let table = 0; table < tables; table++) {
      // Cold code would allocate a fraction.
      const batch = (table - (table % tablesInBatch)) / tablesInBatch;
      const indices = rows.slot.address + 4 * count * batch;
      const target = output.address + table * count * rowBytes;
      wasm.gatherRuns(target, input.address + table * tableBytes, indices, count, rowBytes);
    }
  };
}

export const gather: Operator = {
  name: "GATHER",
  types: ALL_TYPES,
  note: "Indices that arrive as data are checked in each run.",
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const indexShape = op.peek(1).shape;
    const options = op.options("Gather");
    const axis = op.axis(options.int(0), input.shape.length);
    const batchRank = options.int(1) + (options.int(1) < 0 ? indexShape.length : 0);
    const batchShape = input.shape.slice(0, batchRank);
    if (batchRank < 0 || batchRank > axis || !sameShape(batchShape, indexShape.slice(0, batchRank))) {
      const shapes = `${formatShape(input.shape)} and the indices ${formatShape(indexShape)}`;
      op.invalid(`its batch_dims ${options.int(1)} does not fit axis ${axis} of ${shapes}`);
    }
    const output = reshapedOutput(op, input, spliced(input.shape, axis, 1, ...indexShape.slice(batchRank)));
    return prepareGather(op, output, input, 1, [axis, axis + 1], elementCount(batchShape));
  },
};

export const gatherNd: Operator = {
  name: "GATHER_ND",
  types: ALL_TYPES,
  note: "Indices that arrive as data are checked in each run.",
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const indexShape = op.input(1).shape;
    const depth = indexShape.at(-1) ?? op.invalid("its indices are a scalar");
    if (depth > input.shape.length) op.invalid(`it indexes ${depth} axes, but its input has ${input.shape.length}`);
    const output = reshapedOutput(op, input, spliced(input.shape, 0, depth, ...indexShape.slice(0, -1)));
    return prepareGather(op, output, input, 1, [0, depth]);
  },
};

export const embeddingLookup: Operator = {
  name: "EMBEDDING_LOOKUP",
  types: ["int8", "float32"],
  mainInput: 1,
  note: "An int8 table may have a float32 output.",
  prepare(op) {
    op.checkCounts(2);
    const table = op.input(1);
    op.checkRank(op.peek(0), 1);
    op.checkRank(table, 2, 8);
    const output = op.output();
    op.checkType(output, table.type, "float32");
    op.replaceShape(output, spliced(table.shape, 0, 1, op.peek(0).count));
    if (output.type === table.type) return prepareGather(op, output, table, 0, [0, 1]);

    op.checkQuantized(table);
    if (table.zeroPoint !== 0) op.unsupported(`a table with the zero point ${table.zeroPoint} and a float32 output`);
    const picked = op.scratch(output.count);
    const pick = prepareGather(op, picked, table, 0, [0, 1]);
    const { wasm } = op.runtime;
    const { scale } = table;
    return () => {
      pick();
      wasm.dequantizeElements(table.elementType, output.address, picked.address, output.count, scale, 0);
    };
  },
};
