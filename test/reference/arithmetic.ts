// TFLM's arithmetic, step by step in BigInt.
import type { Rounding } from "xann";

export function clamp<T extends number | bigint>(value: T, lowest: T, highest: T): T {
  return value < lowest ? lowest : value > highest ? highest : value;
}

export function saturate(value: bigint, bits: number): bigint {
  const limit = 1n << BigInt(bits - 1);
  return clamp(value, -limit, limit - 1n);
}

/** value / 2^shift, with ties away from zero. */
export function roundingShift(value: bigint, shift: number): bigint {
  const half = (1n << BigInt(shift)) >> 1n;
  return value < 0n ? -((half - value) >> BigInt(shift)) : (value + half) >> BigInt(shift);
}

/** The rounded high half of twice the product. */
export function highMultiply(a: bigint, b: bigint, bits = 32): bigint {
  return saturate((a * b + (1n << BigInt(bits - 2))) >> BigInt(bits - 1), bits);
}

/** MultiplyByQuantizedMultiplier. What leaves 32 bits wraps, as compiled TFLM does. */
export function requantize(value: number | bigint, multiplier: number, shift: number, rounding: Rounding): number {
  const x = BigInt.asIntN(32, BigInt(value));
  if (rounding === "single") {
    const total = BigInt(31 - shift);
    return Number(BigInt.asIntN(32, (x * BigInt(multiplier) + ((1n << total) >> 1n)) >> total));
  }
  const shifted = BigInt.asIntN(32, x << BigInt(Math.max(shift, 0)));
  return Number(roundingShift(highMultiply(shifted, BigInt(multiplier)), Math.max(-shift, 0)));
}

/** The form for 64-bit sums, which keeps 16 bits of the multiplier. */
export function requantizeWide(value: bigint, multiplier: number, shift: number): number {
  const reduced = BigInt(Math.min(Math.floor((multiplier + 2 ** 15) / 2 ** 16), 32767));
  return Number((value * reduced + (1n << BigInt(14 - shift))) >> BigInt(15 - shift));
}
