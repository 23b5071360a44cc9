// The variants of a kernel share their leading arguments, and differ in those that say how to compute.
// The functions here turn the latter into one form, so that a family needs only one body.

import { highestOf, lowestOf } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import { storeIntegers } from "../../runtime/space.js";
import type { Call } from "../call.js";
import { INT32_MAX, checkAddedZeroBias, checkElement, checkInteger, checkPositive, checkShift } from "../checks.js";
import type { Bias, FixedPointStage, FloatStage, QuantizedStage } from "../engine/description.js";
import type { Operands, Types } from "./operands.js";

/** An output stage that gives results, not raw sums. */
export type ResultStage = QuantizedStage | FixedPointStage | FloatStage;

export interface Arithmetic<Result extends ResultStage = ResultStage> {
  /** Not checked yet, since each family has its own names for these two. */
  readonly inputZeroBias: number;
  readonly weightZeroBias: number;
  /** Checks the remaining arguments. */
  stage(operands: Operands, bias: Bias | null, channels: number): Result;
}

/** The added zero bias of an input or of weights. Only 8-bit data has one. */
export function checkZeroBias(name: string, value: number, type: ElementType): void {
  if (type === ElementType.Int8 || type === ElementType.Uint8) checkAddedZeroBias(name, value, type);
  else checkSymmetric(name, value);
}

function checkSymmetric(name: string, zeroBias: number): void {
  if (zeroBias !== 0) refuse(name, zeroBias, "be 0, as sym16s data is symmetric");
}

export function floatStage(bias: Bias | null): FloatStage {
  return { kind: "float", bias, min: -Infinity, max: Infinity };
}

const FLOAT: Arithmetic = { inputZeroBias: 0, weightZeroBias: 0, stage: (_, bias) => floatStage(bias) };

export function floatingPoint(): Arithmetic {
  return FLOAT;
}

export function fixedPoint(acc_shift: number, bias_shift: number): Arithmetic {
  return {
    inputZeroBias: 0,
    weightZeroBias: 0,
    stage(_, bias) {
      checkShift("acc_shift", acc_shift);
      checkShift("bias_shift", bias_shift);
      return { kind: "fixedPoint", bias, biasShift: bias_shift, accShift: acc_shift };
    },
  };
}

function quantizedStage(
  types: Types,
  bias: Bias | null,
  multipliers: number,
  shifts: number,
  perChannel: boolean,
  zeroPoint: number,
): QuantizedStage {
  const sumBits = types.bias === ElementType.Int64 ? 64 : 32;
  if (sumBits === 64) checkSymmetric("out_zero_bias", zeroPoint);
  else checkElement("out_zero_bias", zeroPoint, types.output);
  const [min, max] = [lowestOf(types.output), highestOf(types.output)];
  return { kind: "quantized", sumBits, bias, multipliers, shifts, perChannel, zeroPoint, min, max };
}

/** Quantized, with one scale for the whole output. */
export function perTensor(
  inputZeroBias: number,
  weightZeroBias: number,
  out_multiplier: number,
  out_shift: number,
  out_zero_bias: number,
): Arithmetic<QuantizedStage> {
  return {
    inputZeroBias,
    weightZeroBias,
    stage({ call, types }, bias) {
      checkPositive("out_multiplier", out_multiplier);
      checkShift("out_shift", out_shift);
      const scale = storeIntegers(call, [out_multiplier, out_shift]);
      return quantizedStage(types, bias, scale, scale + 4, false, out_zero_bias);
    },
  };
}

function bindIntegers(call: Call, name: string, values: Int32Array, count: number, min: number, max: number): number {
  const address = call.input(name, values, Int32Array, count);
  if (!call.wasm.allWithin(address, count, min, max)) {
    const index = values.findIndex((value) => value < min || value > max);
    checkInteger(`${name}[${index}]`, values[index], min, max);
  }
  return address;
}

/** Quantized, with symmetric weights and a scale for each output channel. */
export function perChannel(
  inputZeroBias: number,
  multipliers: Int32Array,
  shifts: Int32Array,
  out_zero_bias: number,
): Arithmetic {
  return {
    inputZeroBias,
    weightZeroBias: 0,
    stage({ call, types, rules }, bias, channels) {
      const [multipliersName, shiftsName] = rules.scaleNames ?? ["p_out_multiplier", "p_out_shift"];
      const multiplierAddress = bindIntegers(call, multipliersName, multipliers, channels, 0, INT32_MAX);
      const shiftAddress = bindIntegers(call, shiftsName, shifts, channels, -31, 31);
      return quantizedStage(types, bias, multiplierAddress, shiftAddress, true, out_zero_bias);
    },
  };
}
