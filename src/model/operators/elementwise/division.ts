import { createOperation } from "../../../kernels/basic/operation.js";
import { ElementwiseOperator } from "../../../runtime/generated/abi.js";
import { labelOf, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { activationFields, arithmeticOperation } from "./arithmetic.js";
import { binaryOperands, combineStep, isQuantizedType } from "./binary.js";

/** With a larger one, TFLM's last step would no longer be a right shift. */
const MAX_QUOTIENT_SHIFT = 21;

// What an element costs, in the units of `countOperations`.
const QUANTIZED_DIVISION_COST = 16;
const WORST_REMAINDER_COST = 100;

/** Stops a run in which TFLM would stop, crash or give an undefined result. */
function refusingZeros(op: Preparation, divisors: Tensor, divide: Step): Step {
  const { wasm } = op.runtime;
  const zero = isQuantizedType(divisors.type) ? divisors.zeroPoint : 0;
  return () => {
    const index = wasm.indexOfElement(divisors.elementType, divisors.address, divisors.count, zero);
    if (index >= 0) op.badData(`it divides by zero, at element ${index} of ${labelOf(divisors)}`);
    divide();
  };
}

const divide: Operator = {
  name: "DIV",
  types: ["int8", "uint8", "int32", "float32"],
  note: "Integer division by zero is an error.",
  prepare(op) {
    const operands = binaryOperands(op);
    const { first, second, output } = operands;
    const operation = arithmeticOperation(op, ElementwiseOperator.Divide, operands, () => ({
      output: Math.fround(first.scale / Math.fround(second.scale * output.scale)),
    }));
    if (operation.outputShift > MAX_QUOTIENT_SHIFT) {
      op.unsupported(`a quotient of scales of 2^${MAX_QUOTIENT_SHIFT} or more`);
    }
    if (isQuantizedType(output.type)) op.countOperations(QUANTIZED_DIVISION_COST * output.count);
    const step = combineStep(op, operands, Object.assign(operation, activationFields(op, "Div", output)));
    return output.type === "float32" ? step : refusingZeros(op, second, step);
  },
};

const floorDivide: Operator = {
  name: "FLOOR_DIV",
  types: ["float32"],
  note: "Division by zero is an error.",
  prepare(op) {
    const operands = binaryOperands(op);
    const operation = createOperation(ElementwiseOperator.FloorDivide, operands.output.elementType);
    return refusingZeros(op, operands.second, combineStep(op, operands, operation));
  },
};

const floorModulo: Operator = {
  name: "FLOOR_MOD",
  types: ["float32"],
  prepare(op) {
    const operands = binaryOperands(op);
    op.countOperations(WORST_REMAINDER_COST * operands.output.count);
    return combineStep(op, operands, createOperation(ElementwiseOperator.FloorModulo, operands.output.elementType));
  },
};

export const divisionOperators: readonly Operator[] = [divide, floorDivide, floorModulo];
