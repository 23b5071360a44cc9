import type { TypedArray } from "../runtime/arrays.js";

/** An element passes if `|got - want| <= abs + rel * |want|`. */
export interface Tolerance {
  readonly abs: number;
  readonly rel: number;
}

export interface Difference {
  /** The first element that fails, and its two values. */
  readonly index: number;
  readonly got: number | bigint;
  readonly want: number | bigint;
  /** How many elements fail, of how many. */
  readonly count: number;
  readonly total: number;
  /** The largest `|got - want|` among those. */
  readonly largest: number;
}

function distance(got: number | bigint, want: number | bigint): number {
  // A double cannot tell neighbouring 64-bit values apart.
  const gap = typeof got === "bigint" ? Number(got - BigInt(want)) : got - Number(want);
  return Number.isNaN(gap) ? Infinity : Math.abs(gap);
}

/** Compares two arrays of one type and length. Without a tolerance the sign of zero counts; all NaNs are alike. */
export function compareArrays(got: TypedArray, want: TypedArray, tolerance?: Tolerance): Difference | undefined {
  let index = -1;
  let count = 0;
  let largest = 0;
  for (let i = 0; i < want.length; i++) {
    if (Object.is(got[i], want[i])) continue;
    const gap = distance(got[i], want[i]);
    if (tolerance && gap < Infinity && gap <= tolerance.abs + tolerance.rel * Math.abs(Number(want[i]))) continue;
    if (count++ === 0) index = i;
    largest = Math.max(largest, gap);
  }
  return count === 0 ? undefined : { index, got: got[index], want: want[index], count, total: want.length, largest };
}

function formatValue(value: number | bigint): string {
  if (Object.is(value, -0)) return "-0";
  // Nine digits tell any two float32 values apart.
  return String(typeof value === "bigint" || Number.isInteger(value) ? value : Number(value.toPrecision(9)));
}

export function describeDifference(name: string, { index, got, want, count, total, largest }: Difference): string {
  const first = `${name}[${index}] is ${formatValue(got)}, expected ${formatValue(want)}`;
  return `${first}; ${count} of ${total} elements differ${count === 1 ? "s" : ""}, by up to ${formatValue(largest)}`;
}
