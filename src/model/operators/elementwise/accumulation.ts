// Sums that keep the shape of their input.

import { SUM_BYTES, prepareReduction } from "../../../kernels/basic/reduce.js";
import { ElementType, Reducer } from "../../../runtime/generated/abi.js";
import { sameQuantization, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { scalingOf } from "../quantization.js";
import { checkSumShift } from "./arithmetic.js";
import { viewAlongAxis } from "./axis.js";

/** TFLM shifts each int8 term left by 20 and halves it. Both steps are exact, so the sum can take them at once. */
const TERM_SHIFT = 19;

/** What a call into wasm costs, in the units of `countOperations`. */
const CALL_COST = 32;

const ZERO_POINT_NOTE = "As in TFLM, an int8 sum starts from minus the input's zero point, not from 0.";

/** The step that has `writeSums` fill 32-bit sums, and makes the output of them. Integer sums still lack `offset`. */
function sumStep(
  op: Preparation,
  input: Tensor,
  output: Tensor,
  offset: number,
  writeSums: (address: number) => void,
): Step {
  op.checkType(output, input.type);
  op.checkShape(output, input.shape);
  if (input.type === "float32") return () => writeSums(output.address);

  op.checkQuantized(input, output);
  const { multiplier, shift } = scalingOf(op, input.scale / (2 ** TERM_SHIFT * output.scale));
  checkSumShift(op, shift);
  const { elementType, count, zeroPoint } = output;
  const sums = op.scratch(count * SUM_BYTES);
  const { wasm } = op.runtime;
  const { Int32 } = ElementType;
  return () => {
    writeSums(sums.address);
    wasm.shiftSums(sums.address, count, offset, TERM_SHIFT);
    wasm.requantizeElements(elementType, output.address, Int32, sums.address, count, 0, multiplier, shift, zeroPoint);
  };
}

const addAll: Operator = {
  name: "ADD_N",
  types: ["int8", "float32"],
  note: ZERO_POINT_NOTE,
  prepare(op) {
    op.checkCounts([2, Infinity]);
    const [first, ...others] = op.node.inputs.map((_, index) => op.input(index));
    for (const other of others) {
      op.checkType(other, first.type);
      op.checkShape(other, first.shape);
      if (first.type === "int8" && !sameQuantization(first, other)) op.unsupported("a mix of scales or zero points");
    }
    // One tensor may be listed any number of times.
    op.countOperations(others.length * (first.count + CALL_COST));
    const walk = prepareReduction(op.space, Reducer.Sum, first.elementType, [first.count], [first.count]);
    const { wasm } = op.runtime;
    return sumStep(op, first, op.output(), -first.zeroPoint * (others.length + 2), (sums) => {
      wasm.reduceElements(walk, sums, first.address);
      for (let i = 0; i < others.length; i++) wasm.continueReduction(walk, sums, others[i].address);
    });
  },
};

const cumulativeSum: Operator = {
  name: "CUMSUM",
  types: ["int8", "float32"],
  note: `The axis must be constant. ${ZERO_POINT_NOTE}`,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const { outer, length, inner } = viewAlongAxis(op, input);
    const options = op.options("Cumsum");
    const exclusive = options.bool(0);
    const reverse = options.bool(1);
    const bias = -input.zeroPoint;
    const { wasm } = op.runtime;
    return sumStep(op, input, op.output(), bias, (sums) =>
      wasm.accumulateElements(input.elementType, sums, input.address, outer, length, inner, bias, exclusive, reverse),
    );
  },
};

export const accumulationOperators: readonly Operator[] = [addAll, cumulativeSum];
