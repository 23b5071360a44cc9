import { createOperation } from "../../../kernels/basic/operation.js";
import { ElementwiseOperator, type ElementwiseOperation } from "../../../runtime/generated/abi.js";
import type { Tensor, TensorType } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { activationRange, checkSymmetric, scalingOf } from "../quantization.js";
import { binaryOperands, combineStep, isQuantizedType, type Operands } from "./binary.js";

const TYPES: readonly TensorType[] = ["int8", "uint8", "int16", "int32", "float32"];

/** The real factors of a quantized operation. Without its own, an input is only moved by its zero point. */
interface Factors {
  readonly first?: number;
  readonly second?: number;
  readonly leftShift?: number;
  readonly output?: number;
}

/** The fields of an operation that the tensors' quantization decides. */
export function quantizationFields(
  op: Preparation,
  { first, second, output }: Operands,
  factors: Factors,
): Partial<ElementwiseOperation> {
  const [firstScaling, secondScaling, outputScaling] = [factors.first, factors.second, factors.output].map((factor) =>
    scalingOf(op, factor ?? 1),
  );
  return {
    firstBias: -first.zeroPoint,
    firstMultiplier: firstScaling.multiplier,
    firstShift: firstScaling.shift,
    secondBias: -second.zeroPoint,
    secondMultiplier: secondScaling.multiplier,
    secondShift: secondScaling.shift,
    leftShift: factors.leftShift ?? 0,
    outputMultiplier: outputScaling.multiplier,
    outputShift: outputScaling.shift,
    outputZeroPoint: output.zeroPoint,
  };
}

/** The operation on `operands`. `factorsOf` is asked only about quantized tensors, after they have been checked. */
export function arithmeticOperation(
  op: Preparation,
  operator: ElementwiseOperator,
  operands: Operands,
  factorsOf: (operands: Operands) => Factors,
): ElementwiseOperation {
  const { first, second, output } = operands;
  const operation = createOperation(operator, output.elementType);
  if (!isQuantizedType(output.type)) return operation;
  op.checkQuantized(first, second, output);
  return Object.assign(operation, quantizationFields(op, operands, factorsOf(operands)));
}

/** The fields that the fused activation in the options `optionsName` decides. */
export function activationFields(op: Preparation, optionsName: string, output: Tensor): Partial<ElementwiseOperation> {
  // An int32 activation counts in plain integers, whatever scale the tensor has.
  const limited = output.type === "int32" ? { ...output, scale: 1, zeroPoint: 0 } : output;
  const { min, max } = activationRange(op, op.options(optionsName).byte(0), limited);
  return output.type === "float32" ? { lowestReal: min, highestReal: max } : { lowest: min, highest: max };
}

/** TFLM stops at a sum that would have to be shifted left, since it might wrap. */
export function checkSumShift(op: Preparation, shift: number): void {
  if (shift > 0) op.unsupported("an output scale so far below the inputs' scales");
}

/** Both inputs go to twice the larger of their scales. `round` gives the precision in which TFLM divides. */
function sumFactors({ first, second, output }: Operands, round: (value: number) => number): Factors {
  const leftShift = output.type === "int16" ? 15 : 20;
  const common = round(2 * Math.max(first.scale, second.scale));
  return {
    first: round(first.scale / common),
    second: round(second.scale / common),
    leftShift,
    output: round(common / round(2 ** leftShift * output.scale)),
  };
}

function sumOperator(
  name: string,
  optionsName: string,
  operator: ElementwiseOperator,
  round: (value: number) => number,
): Operator {
  return {
    name,
    types: TYPES,
    prepare(op) {
      const operands = binaryOperands(op);
      const { first, second, output } = operands;
      if (output.type === "int32" && [first, second].some(({ scale }) => scale !== 0))
        op.unsupported("quantized int32");
      const operation = arithmeticOperation(op, operator, operands, () => sumFactors(operands, round));
      if (isQuantizedType(output.type)) checkSumShift(op, operation.outputShift);
      const limits = activationFields(op, optionsName, output);
      const dropsActivation = output.type === "int32" && operator === ElementwiseOperator.Add;
      return combineStep(op, operands, dropsActivation ? operation : Object.assign(operation, limits));
    },
  };
}

const multiply: Operator = {
  name: "MUL",
  types: TYPES,
  prepare(op) {
    const operands = binaryOperands(op);
    const { first, second, output } = operands;
    checkSymmetric(op, first, second, output);
    const operation = arithmeticOperation(op, ElementwiseOperator.Multiply, operands, () => ({
      output: (first.scale * second.scale) / output.scale,
    }));
    return combineStep(op, operands, Object.assign(operation, activationFields(op, "Mul", output)));
  },
};

function squaredDifferenceFactors({ first, second, output }: Operands): Factors {
  const leftShift = output.type === "int16" ? 0 : 7;
  const common = 2 * Math.max(first.scale, second.scale);
  return {
    first: first.scale / common,
    second: second.scale / common,
    leftShift,
    output: (common * common) / (4 ** leftShift * output.scale),
  };
}

const squaredDifference: Operator = {
  name: "SQUARED_DIFFERENCE",
  types: TYPES,
  prepare(op) {
    const operands = binaryOperands(op);
    checkSymmetric(op, operands.first, operands.second, operands.output);
    const operation = arithmeticOperation(
      op,
      ElementwiseOperator.SquaredDifference,
      operands,
      squaredDifferenceFactors,
    );
    return combineStep(op, operands, operation);
  },
};

function extreme(name: string, operator: ElementwiseOperator): Operator {
  return {
    name,
    types: [...TYPES, "int64"],
    note: "Compares the stored integers, whatever their scales, as TFLM does.",
    prepare(op) {
      const operands = binaryOperands(op);
      return combineStep(op, operands, createOperation(operator, operands.output.elementType));
    },
  };
}

export const arithmeticOperators: readonly Operator[] = [
  {
    ...sumOperator("ADD", "Add", ElementwiseOperator.Add, (value) => value),
    note: "As in TFLM, a fused activation has no effect on int32.",
  },
  sumOperator("SUB", "Sub", ElementwiseOperator.Subtract, Math.fround),
  multiply,
  squaredDifference,
  extreme("MAXIMUM", ElementwiseOperator.Maximum),
  extreme("MINIMUM", ElementwiseOperator.Minimum),
];
