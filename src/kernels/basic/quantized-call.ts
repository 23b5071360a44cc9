import type { ArrayType, TypedArray } from "../../runtime/arrays.js";
import { ElementwiseOperator, type ElementwiseOperation } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkAddedZeroBias, checkElement, checkInteger, checkLimits, checkNonNegative } from "../checks.js";
import { BinaryCall } from "./binary-call.js";

/** The API has two spellings for the same three arguments. */
export type ShiftSuffix = "shift" | "left_shift";

/** Also checks a kernel's quantization arguments, and writes them into its operation. */
export class QuantizedCall<T extends TypedArray> extends BinaryCall<T> {
  private readonly shiftNames: readonly string[];
  private readonly highestShift: number;

  constructor(call: Call, type: ArrayType<T>, operation: ElementwiseOperation, suffix: ShiftSuffix) {
    super(call, type, operation);
    this.shiftNames = [`out_${suffix}`, `inp1_${suffix}`, `inp2_${suffix}`];
    const { operator } = operation;
    this.highestShift = operator === ElementwiseOperator.Add || operator === ElementwiseOperator.Subtract ? 0 : 31;
  }

  setOutput(zeroPoint: number, shift: number, multiplier: number, lowest: number, highest: number): void {
    const { operation } = this;
    checkElement("out_zero_bias", zeroPoint, operation.type);
    checkInteger(this.shiftNames[0], shift, -31, this.highestShift);
    checkNonNegative("out_multiplier", multiplier);
    checkLimits("out_activation_min", lowest, "out_activation_max", highest, operation.type);
    operation.outputZeroPoint = zeroPoint;
    operation.outputShift = shift;
    operation.outputMultiplier = multiplier;
    operation.lowest = lowest;
    operation.highest = highest;
  }

  setBiases(first: number, second: number): void {
    const { operation } = this;
    checkAddedZeroBias("inp1_zero_bias", first, operation.type);
    checkAddedZeroBias("inp2_zero_bias", second, operation.type);
    operation.firstBias = first;
    operation.secondBias = second;
  }

  setRescaling(
    firstShift: number,
    firstMultiplier: number,
    secondShift: number,
    secondMultiplier: number,
    leftShift: number,
  ): void {
    const { operation } = this;
    checkInteger(this.shiftNames[1], firstShift, -31, this.highestShift);
    checkNonNegative("inp1_multiplier", firstMultiplier);
    checkInteger(this.shiftNames[2], secondShift, -31, this.highestShift);
    checkNonNegative("inp2_multiplier", secondMultiplier);
    checkInteger("left_shift", leftShift, 0, 31);
    operation.firstShift = firstShift;
    operation.firstMultiplier = firstMultiplier;
    operation.secondShift = secondShift;
    operation.secondMultiplier = secondMultiplier;
    operation.leftShift = leftShift;
  }
}
