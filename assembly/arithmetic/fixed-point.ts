// The primitives of gemmlowp's fixed-point arithmetic, on lanes of i16 or i32.

import { lowHalves } from "./lanes";

/** The bits of a lane besides its sign. */
@inline
export function valueBits<T>(): i32 {
  return 8 * sizeof<T>() - 1;
}


@inline
export function splat<T>(value: i32): v128 {
  return v128.splat<T>(<T>value);
}

/** A 32-bit fixed-point constant, rounded to the lane's width. */
@inline
export function constant<T>(value: i32): v128 {
  return splat<T>(sizeof<T>() == 4 ? value : (value + 0x8000) >> 16);
}


@inline
export function shiftUnsigned<T>(lanes: v128, shift: i32): v128 {
  return sizeof<T>() == 4 ? i32x4.shr_u(lanes, shift) : i16x8.shr_u(lanes, shift);
}

/** `magnitudes`, negated where `signs` is negative. */
@inline
export function withSignOf<T>(magnitudes: v128, signs: v128): v128 {
  const negative = v128.shr<T>(signs, valueBits<T>());
  return v128.sub<T>(v128.xor(magnitudes, negative), negative);
}

/** The product of two fractions, with ties going up. In 32 bits they must not both be -1. */
@inline
export function multiply<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() == 2) return i16x8.q15mulr_sat_s(a, b);
  const half = i64x2.splat(1 << 30);
  return lowHalves(
    i64x2.shr_u(i64x2.add(i64x2.extmul_low_i32x4_s(a, b), half), 31),
    i64x2.shr_u(i64x2.add(i64x2.extmul_high_i32x4_s(a, b), half), 31),
  );
}

/** `magnitudes / 2^shift`, with ties going up. */
@inline
export function roundingShiftUnsigned<T>(magnitudes: v128, shift: i32): v128 {
  const half = (1 << shift) >>> 1;
  return shiftUnsigned<T>(v128.add<T>(magnitudes, splat<T>(half)), shift);
}

/** `lanes / 2^shift`, with ties away from zero. */
@inline
export function roundingShiftRight<T>(lanes: v128, shift: i32): v128 {
  return withSignOf<T>(roundingShiftUnsigned<T>(v128.abs<T>(lanes), shift), lanes);
}


@inline
export function saturatingShiftLeft<T>(lanes: v128, shift: i32): v128 {
  const bounded = min(shift, valueBits<T>());
  const shifted = v128.shl<T>(lanes, bounded);
  const limits = v128.xor(v128.shr<T>(lanes, valueBits<T>()), almostOne<T>());
  return v128.bitselect(shifted, limits, v128.eq<T>(v128.shr<T>(shifted, bounded), lanes));
}

/** The greatest fraction. */
@inline
export function almostOne<T>(): v128 {
  return splat<T>(sizeof<T>() == 4 ? i32.MAX_VALUE : 32767);
}
