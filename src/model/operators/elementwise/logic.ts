import { createComparison, createLogic, createOperation } from "../../../kernels/basic/operation.js";
import { Comparison, ElementwiseOperator } from "../../../runtime/generated/abi.js";
import { ALL_TYPES, type TensorType } from "../../tensor.js";
import type { Operator } from "../operator.js";
import { quantizationFields } from "./arithmetic.js";
import { binaryOperands, checkBroadcast, combineStep, isQuantizedType } from "./binary.js";

const ORDERED_TYPES: readonly TensorType[] = ["int8", "uint8", "int32", "int64", "float32"];
const COMPARISON_LEFT_SHIFT = 8;

function compare(name: string, comparison: Comparison, types: readonly TensorType[] = ORDERED_TYPES): Operator {
  return {
    name,
    types,
    prepare(op) {
      const operands = binaryOperands(op, "bool");
      const { first, second } = operands;
      const operation = createComparison(comparison, first.elementType);
      if (!isQuantizedType(first.type)) return combineStep(op, operands, operation);

      op.checkQuantized(first, second);
      const factors = { first: first.scale, second: second.scale, leftShift: COMPARISON_LEFT_SHIFT };
      if (Math.max(first.scale, second.scale) >= 2 ** 15) op.unsupported("a scale of 32768 or more");
      return combineStep(op, operands, Object.assign(operation, quantizationFields(op, operands, factors)));
    },
  };
}

function connect(name: string, connective: "and" | "or"): Operator {
  return { name, types: ["bool"], prepare: (op) => combineStep(op, binaryOperands(op), createLogic(connective)) };
}

const negate: Operator = {
  name: "LOGICAL_NOT",
  types: ["bool"],
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    const output = op.output();
    op.checkType(output, "bool");
    op.checkShape(output, input.shape);
    const { wasm } = op.runtime;
    return () => wasm.negateBooleans(output.address, input.address, output.count);
  },
};

const select: Operator = {
  name: "SELECT_V2",
  types: ALL_TYPES,
  mainInput: 1,
  note: "Copies the stored integers, whatever their scales, as TFLM does.",
  prepare(op) {
    op.checkCounts(3);
    const [third, first, second] = [0, 1, 2].map((index) => op.input(index));
    const output = op.output();
    op.checkType(third, "bool");
    op.checkType(second, first.type);
    op.checkType(output, first.type);
    checkBroadcast(op, output, [third, first, second]);
    const operation = createOperation(ElementwiseOperator.Select, output.elementType);
    return combineStep(op, { first, second, third, output }, operation);
  },
};

export const logicOperators: readonly Operator[] = [
  compare("EQUAL", Comparison.Equal, [...ORDERED_TYPES, "bool"]),
  compare("NOT_EQUAL", Comparison.NotEqual, [...ORDERED_TYPES, "bool"]),
  compare("GREATER", Comparison.Greater),
  compare("GREATER_EQUAL", Comparison.GreaterEqual),
  compare("LESS", Comparison.Less),
  compare("LESS_EQUAL", Comparison.LessEqual),
  connect("LOGICAL_AND", "and"),
  connect("LOGICAL_OR", "or"),
  negate,
  select,
];
