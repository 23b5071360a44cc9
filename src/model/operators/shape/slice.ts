import { prepareCopy } from "../../../kernels/reorg/copy.js";
import { slicing } from "../../../kernels/reorg/moves.js";
import { ALL_TYPES, isConstant, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { copyStep, integerAt, integerList, outputLike } from "./moving.js";

/** Why a slice does not fit an axis of `limit` elements, if it does not. */
function misfit(axis: number, begin: number, size: number, limit: number): string | null {
  if (begin >= 0 && size >= 0 && begin + size <= limit) return null;
  return `it takes ${size} elements from index ${begin} of axis ${axis}, which has ${limit}`;
}

/** A size of -1 takes the rest of an axis. */
function sizeOf(given: number, begin: number, limit: number): number {
  return given === -1 ? limit - begin : given;
}

/** A slice whose place arrives as data. Its size is still that of the output in the file. */
function prepareMovingSlice(op: Preparation, input: Tensor): Step {
  const rank = input.shape.length;
  const [begins, sizes] = [op.input(1), op.input(2)];
  for (const list of [begins, sizes]) {
    op.checkType(list, "int32", "int64");
    op.checkShape(list, [rank]);
  }
  op.checkRank(op.output(), rank);
  const output = outputLike(op, input, op.output().shape);
  const move = slicing(output.shape, input.shape, [], Array<number>(rank).fill(1));
  const copy = prepareCopy(op.space, input.elementBytes, [move]);
  const { heap } = op.runtime;
  return () => {
    let offset = 0;
    for (let axis = 0; axis < rank; axis++) {
      const limit = input.shape[axis];
      const begin = integerAt(heap.data, begins.address, begins, axis);
      const size = sizeOf(integerAt(heap.data, sizes.address, sizes, axis), begin, limit);
      const reason = misfit(axis, begin, size, limit);
      if (reason) op.badData(reason);
      if (size !== output.shape[axis]) {
        op.badData(`it takes ${size} elements of axis ${axis}, but its output has ${output.shape[axis]}`);
      }
      offset += begin * move.input.strides[axis];
    }
    copy(output.address, input.address + offset * input.elementBytes);
  };
}

export const slice: Operator = {
  name: "SLICE",
  types: ALL_TYPES,
  note: "A start that arrives as data is checked in each run.",
  prepare(op) {
    op.checkCounts(3);
    const input = op.input(0);
    if (!isConstant(op.peek(1)) || !isConstant(op.peek(2))) return prepareMovingSlice(op, input);
    const rank = input.shape.length;
    const begins = integerList(op, 1, "start", rank);
    const shape = integerList(op, 2, "size", rank).map((given, axis) => {
      const size = sizeOf(given, begins[axis], input.shape[axis]);
      const reason = misfit(axis, begins[axis], size, input.shape[axis]);
      return reason ? op.invalid(reason) : size;
    });
    const move = slicing(shape, input.shape, begins, Array<number>(rank).fill(1));
    return copyStep(op, outputLike(op, input, shape), input, [move]);
  },
};
