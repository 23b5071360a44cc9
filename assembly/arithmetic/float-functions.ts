// Exponentials and logarithms of four floats, over the whole float range. No step is fused or approximate in
// hardware, so every engine gives the same bits.

import { clamp } from "./lanes";

/** A float below 2^22 that is added to this is rounded to an integer, which then fills the low bits of the sum. */
const ROUNDER: f32 = 12582912;
/** ln 2 in two parts. The first is short, so its product with an exponent is exact. */
const LN_2_HEAD: f32 = 0.693359375;
const LN_2_TAIL: f32 = <f32>(Math.LN2 - 0.693359375);
const SQRT_HALF_BITS = 0x3f3504f3;

/** Floats below 2^22 as integers, with ties to even. */
@inline
export function nearestIntegers(x: v128): v128 {
  return i32x4.sub(f32x4.add(x, f32x4.splat(ROUNDER)), f32x4.splat(ROUNDER));
}

/** One step of Horner's rule. */
@inline
function horner(higherTerms: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(higherTerms, x), f32x4.splat(coefficient));
}

/** The nearest n to x / ln 2, plus ROUNDER. */
@inline
function exponentOf(x: v128): v128 {
  return horner(f32x4.splat(<f32>Math.LOG2E), x, ROUNDER);
}

/** exp(x - n ln 2) - 1, by Taylor's series. The first term left out is below 2^-27. */
@inline
function expm1OfRemainder(x: v128, exponent: v128): v128 {
  const n = f32x4.sub(exponent, f32x4.splat(ROUNDER));
  const r = f32x4.sub(f32x4.sub(x, f32x4.mul(n, f32x4.splat(LN_2_HEAD))), f32x4.mul(n, f32x4.splat(LN_2_TAIL)));
  // Terms are taken in pairs, which halves the chain of dependent steps.
  const square = f32x4.mul(r, r);
  let series = f32x4.mul(horner(f32x4.splat(1.0 / 5040), r, 1.0 / 720), square);
  series = f32x4.mul(f32x4.add(series, horner(f32x4.splat(1.0 / 120), r, 1.0 / 24)), square);
  series = f32x4.mul(f32x4.add(series, horner(f32x4.splat(1.0 / 6), r, 1.0 / 2)), square);
  return f32x4.add(r, series);
}

/** 2^n for the n in the low nine bits, in -126..127. */
@inline
function powerOfTwo(exponent: v128): v128 {
  return i32x4.add(i32x4.shl(exponent, 23), f32x4.splat(1));
}


@inline
export function floatExp(argument: v128): v128 {
  const x = clamp<f32>(argument, f32x4.splat(-104), f32x4.splat(89));
  const exponent = exponentOf(x);
  const mantissa = f32x4.add(expm1OfRemainder(x, exponent), f32x4.splat(1));
  // Scaling in two halves reaches the subnormals and infinity.
  const half = i32x4.shr_u(exponent, 1);
  return f32x4.mul(f32x4.mul(mantissa, powerOfTwo(half)), powerOfTwo(i32x4.sub(exponent, half)));
}

/** exp(x) - 1, without cancellation near 0. Beyond 20 it stays as it is there. */
@inline
export function floatExpm1(argument: v128): v128 {
  const x = clamp<f32>(argument, f32x4.splat(-20), f32x4.splat(20));
  const exponent = exponentOf(x);
  const power = powerOfTwo(exponent);
  return f32x4.add(f32x4.mul(power, expm1OfRemainder(x, exponent)), f32x4.sub(power, f32x4.splat(1)));
}


@inline
export function floatSigmoid(x: v128): v128 {
  const one = f32x4.splat(1);
  const decay = floatExp(v128.or(x, f32x4.splat(-0.0)));
  return f32x4.div(v128.bitselect(decay, one, i32x4.shr_s(x, 31)), f32x4.add(decay, one));
}


@inline
export function floatTanh(x: v128): v128 {
  const sign = f32x4.splat(-0.0);
  const change = floatExpm1(v128.or(f32x4.add(x, x), sign));
  return v128.bitselect(x, f32x4.div(change, f32x4.add(change, f32x4.splat(2))), sign);
}

/** With x = 2^n (1 + f) and s = f / (2 + f), ln(1 + f) = 2 artanh s. */
@inline
export function floatLog(x: v128): v128 {
  const isSubnormal = f32x4.lt(x, f32x4.splat(f32.MIN_NORMAL_VALUE));
  const normal = v128.bitselect(f32x4.mul(x, f32x4.splat(8388608)), x, isSubnormal);
  const exponent = i32x4.shr_s(i32x4.sub(normal, i32x4.splat(SQRT_HALF_BITS)), 23);
  const n = f32x4.convert_i32x4_s(i32x4.sub(exponent, v128.and(isSubnormal, i32x4.splat(23))));
  const f = f32x4.sub(i32x4.sub(normal, i32x4.shl(exponent, 23)), f32x4.splat(1));
  const s = f32x4.div(f, f32x4.add(f, f32x4.splat(2)));
  const square = f32x4.mul(s, s);
  const series = horner(horner(horner(f32x4.splat(2.0 / 9), square, 2.0 / 7), square, 2.0 / 5), square, 2.0 / 3);
  const ofMantissa = f32x4.sub(f, f32x4.mul(s, f32x4.sub(f, f32x4.mul(series, square))));
  const tail = f32x4.add(ofMantissa, f32x4.mul(n, f32x4.splat(LN_2_TAIL)));
  const logarithm = f32x4.add(f32x4.mul(n, f32x4.splat(LN_2_HEAD)), tail);

  const zero = f32x4.splat(0);
  const finite = v128.bitselect(logarithm, x, f32x4.lt(x, f32x4.splat(Infinity)));
  // A lane of all ones is a NaN.
  return v128.or(v128.bitselect(f32x4.splat(-Infinity), finite, f32x4.eq(x, zero)), f32x4.lt(x, zero));
}

/** The last two of four floats, as doubles. */
@inline
export function promoteHigh(x: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(x, x, 2, 3, 2, 3));
}

/** Four doubles as floats. */
@inline
export function demote(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}
