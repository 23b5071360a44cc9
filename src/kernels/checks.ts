// Rules for scalar arguments. Each throws "`name` is `value`, but must ...".

import { highestOf, lowestOf } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import type { ElementType } from "../runtime/generated/abi.js";

export const INT32_MAX = 2147483647;

/** Apart from the test, which engines then find small enough to inline a dozen times. */
function refuseInteger(name: string, value: number, lowest: number, highest: number): never {
  refuse(name, value, `be an integer in ${lowest}..${highest}`);
}

export function checkInteger(name: string, value: number, lowest: number, highest: number): void {
  if (!Number.isInteger(value) || value < lowest || value > highest) refuseInteger(name, value, lowest, highest);
}

/** A length, count, dimension, step or dilation. */
export function checkPositive(name: string, value: number): void {
  checkInteger(name, value, 1, INT32_MAX);
}

/** A padding, or a multiplier that may be 0. */
export function checkNonNegative(name: string, value: number): void {
  checkInteger(name, value, 0, INT32_MAX);
}

export function checkShift(name: string, value: number): void {
  checkInteger(name, value, -31, 31);
}

/** A value of an integer type: a zero point, a limit, a fill value. */
export function checkElement(name: string, value: number, type: ElementType): void {
  checkInteger(name, value, lowestOf(type), highestOf(type));
}

/** A zero bias that is added to the data, and so is minus the zero point. */
export function checkAddedZeroBias(name: string, value: number, type: ElementType): void {
  checkInteger(name, value, -highestOf(type), -lowestOf(type));
}

/** The two limits of an activation, inside an integer type. */
export function checkLimits(minName: string, min: number, maxName: string, max: number, type: ElementType): void {
  checkElement(minName, min, type);
  checkElement(maxName, max, type);
  if (min > max) refuse(minName, min, `not exceed ${maxName}, which is ${max}`);
}

/** Any float, the infinities included, but NaN. */
export function checkFloat(name: string, value: number): void {
  if (typeof value !== "number" || Number.isNaN(value)) refuse(name, value, "be a number");
}

export function checkOneOf(name: string, value: number, choices: readonly number[]): void {
  if (!choices.includes(value)) refuse(name, value, `be one of ${choices.join(", ")}`);
}

/** 0 is DWH (NHWC), 1 is WHD (NCHW). */
export function checkDataFormat(name: string, value: number): void {
  if (value !== 0 && value !== 1) refuse(name, value, "be 0 (DWH) or 1 (WHD)");
}
