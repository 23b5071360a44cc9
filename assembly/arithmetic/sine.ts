// Sine and cosine of four floats, computed in double. The angle is measured in half turns, x / pi, because there
// whole turns can be dropped exactly.

import { demote, promoteHigh } from "./float-functions";

/** 1 / pi, 29 bits at a time, so that the product of a piece and a float is exact. */
const INVERSE_PI_PIECES = memory.data<f64>([
  0.3183098854497075, 7.340831623126043e-10, 1.1380050335985908e-18, 2.9406073693865217e-27, 5.173434350418107e-36,
  1.8916281755456595e-45, 1.8602374392588695e-53,
]);
const INVERSE_PI_PIECE_COUNT = 7;
/** The first piece, and the sum of the others. Below SMALL_ANGLE these two are enough. */
const INVERSE_PI_HEAD = 0.3183098854497075;
const INVERSE_PI_TAIL = 7.340831634506093e-10;
const SMALL_ANGLE: f32 = 1048576;

/** Adding this rounds a double to an integer, whose parity is then the lowest bit. */
const ROUNDER = 6755399441055744.0;
/** Adding this rounds a double below 2^11 to a multiple of 2^-40. */
const SPLITTER = 6144.0;


@inline
function horner(higherTerms: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(higherTerms, x), f64x2.splat(coefficient));
}

/** sin(pi (head + tail + phase)), for a tail far below 1. The series leaves out less than 2^-30. */
@inline
function sineOfHalfTurns(head: v128, tail: v128, phase: v128): v128 {
  const rounded = f64x2.add(f64x2.add(head, phase), f64x2.splat(ROUNDER));
  const nearestZero = f64x2.sub(f64x2.sub(rounded, f64x2.splat(ROUNDER)), phase);
  const angle = f64x2.mul(f64x2.add(f64x2.sub(head, nearestZero), tail), f64x2.splat(Math.PI));
  const square = f64x2.mul(angle, angle);
  let series = horner(horner(f64x2.splat(1.0 / 6227020800.0), square, -1.0 / 39916800), square, 1.0 / 362880);
  series = horner(horner(series, square, -1.0 / 5040), square, 1.0 / 120);
  series = horner(horner(series, square, -1.0 / 6), square, 1);
  return v128.xor(f64x2.mul(angle, series), i64x2.shl(rounded, 63));
}


@inline
function sineOfSmall(x: v128, phase: v128): v128 {
  return sineOfHalfTurns(f64x2.mul(x, f64x2.splat(INVERSE_PI_HEAD)), f64x2.mul(x, f64x2.splat(INVERSE_PI_TAIL)), phase);
}

/** Each piece's product loses its whole turns. What is left is summed in a head, which is exact, and a tail. */
function sineOfAny(x: v128, phase: v128): v128 {
  let head = f64x2.splat(0);
  let tail = head;
  for (let i = 0; i < INVERSE_PI_PIECE_COUNT; i++) {
    const halfTurns = f64x2.mul(x, v128.load64_splat(INVERSE_PI_PIECES + 8 * i));
    const turns = f64x2.nearest(f64x2.mul(halfTurns, f64x2.splat(0.5)));
    const rest = f64x2.sub(halfTurns, f64x2.add(turns, turns));
    const coarse = f64x2.sub(f64x2.add(rest, f64x2.splat(SPLITTER)), f64x2.splat(SPLITTER));
    head = f64x2.add(head, coarse);
    tail = f64x2.add(tail, f64x2.sub(rest, coarse));
  }
  return sineOfHalfTurns(head, tail, phase);
}

/** sin(x + pi * halfTurns), which is the cosine for a `halfTurns` of one half. */
@inline
export function floatSine(x: v128, halfTurns: f64): v128 {
  const phase = f64x2.splat(halfTurns);
  const low = f64x2.promote_low_f32x4(x);
  const high = promoteHigh(x);
  const sines = demote(sineOfSmall(low, phase), sineOfSmall(high, phase));
  const isSmall = f32x4.lt(f32x4.abs(x), f32x4.splat(SMALL_ANGLE));
  if (i32x4.all_true(isSmall)) return sines;
  // A lane's result must not depend on its neighbours.
  return v128.bitselect(sines, demote(sineOfAny(low, phase), sineOfAny(high, phase)), isSmall);
}
