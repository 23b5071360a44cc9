// The output stages in integers. Each is the floor division of ../arithmetic/requantize.ts, with its own terms.

import { ElementType, at, clamp, lowHalves, storeAny8, storeBytes } from "../arithmetic/lanes";
import { negativeNudge, nudge, postShift, preShift } from "../arithmetic/requantize";
import { Stage } from "./stage";

// The terms of two channels, side by side: three 64-bit pairs, then two 32-bit pairs.
const MULTIPLIERS = 0;
const NUDGES = 16;
const NEGATIVE_NUDGES = 32;
const POST_SHIFTS = 48;
const PRE_FACTORS = 56;
const PAIR_BYTES = 64;


@inline
function pairAt(stage: Stage, entry: i32): usize {
  return stage.table + (entry >> 1) * PAIR_BYTES;
}


@inline
function setTerms(stage: Stage, entry: i32, pre: i32, multiplier: i64, nudge: i64, negative: i64, post: i32): void {
  const wide = at<i64>(pairAt(stage, entry), entry & 1);
  const narrow = at<i32>(pairAt(stage, entry), entry & 1);
  store<i64>(wide, multiplier, MULTIPLIERS);
  store<i64>(wide, nudge, NUDGES);
  store<i64>(wide, negative, NEGATIVE_NUDGES);
  store<i32>(narrow, post, POST_SHIFTS);
  store<i32>(narrow, 1 << pre, PRE_FACTORS);
}

export function setNarrowTerms(stage: Stage, entry: i32, multiplier: i32, shift: i32, twice: bool): void {
  const negative = negativeNudge(shift, twice);
  setTerms(stage, entry, preShift(shift, twice), multiplier, nudge(shift, twice), negative, postShift(shift, twice));
}

/** For 64-bit sums TFLM keeps 16 bits of the multiplier, and rounds once. */
export function setWideTerms(stage: Stage, entry: i32, multiplier: i32, shift: i32): void {
  const reduced = min<i64>((<i64>multiplier + 0x8000) >> 16, 0x7fff);
  const post = max(15 - shift, 0);
  setTerms(stage, entry, 0, reduced << max(shift - 15, 0), ((<i64>1) << post) >> 1, 0, post);
}

/** A plain shift. To the right, ties go away from zero. */
export function setShiftTerms(stage: Stage, shift: i32): void {
  const post = max(-shift, 0);
  for (let entry = 0; entry < stage.period; entry++) {
    setTerms(stage, entry, 0, (<i64>1) << max(shift, 0), ((<i64>1) << post) >> 1, <i64>(post > 0), post);
  }
}


@inline
function dividePair(sums: v128, pair: usize): v128 {
  const correction = v128.and(i64x2.lt_s(sums, i64x2.splat(0)), v128.load(pair, NEGATIVE_NUDGES));
  const nudges = i64x2.sub(v128.load(pair, NUDGES), correction);
  const dividends = i64x2.add(i64x2.mul(sums, v128.load(pair, MULTIPLIERS)), nudges);
  // A shift has one count for both lanes. Between two complements, the cheap unsigned one rounds down too.
  const signs = i64x2.lt_s(dividends, i64x2.splat(0));
  const magnitudes = v128.xor(dividends, signs);
  const first = i64x2.shr_u(magnitudes, load<i32>(pair, POST_SHIFTS));
  const second = i64x2.shr_u(magnitudes, load<i32>(pair, POST_SHIFTS + 4));
  return v128.xor(v128.shuffle<i64>(first, second, 0, 3), signs);
}

/** As on a device, what leaves 32 bits wraps. */
@inline
function divideNarrowPair(sums: usize, pair: usize): v128 {
  const shifted = i32x4.mul(v128.load64_zero(sums), v128.load64_zero(pair, PRE_FACTORS));
  return dividePair(i64x2.extend_low_i32x4_s(shifted), pair);
}


@inline
function scaleNarrow(stage: Stage, sums: usize, pair: usize): v128 {
  const scaled = lowHalves(divideNarrowPair(sums, pair), divideNarrowPair(sums + 8, pair + PAIR_BYTES));
  // Clamping first keeps the zero point from wrapping the sum.
  const zeroPoint = stage.zeroPoint;
  const clamped = clamp<i32>(scaled, i32x4.splat(stage.min - zeroPoint), i32x4.splat(stage.max - zeroPoint));
  return i32x4.add(clamped, i32x4.splat(zeroPoint));
}

export function finishNarrow(stage: Stage, output: usize, sums: usize, count: i32): void {
  for (let i = 0, entry = 0; i < count; i += 8) {
    const low = scaleNarrow(stage, at<i32>(sums, i), pairAt(stage, entry));
    const high = scaleNarrow(stage, at<i32>(sums, i + 4), pairAt(stage, entry + 4));
    storeAny8(stage.outputType, output, i, low, high, count - i);
    entry = entry + 8 == stage.period ? 0 : entry + 8;
  }
}

/** Replaces each sum by its 64-bit result. */
function divideWide(stage: Stage, sums: usize, count: i32): void {
  const narrows = stage.outputType != ElementType.Int64;
  const lowest = i64x2.splat(narrows ? <i64>stage.min : i64.MIN_VALUE);
  const highest = i64x2.splat(narrows ? <i64>stage.max : i64.MAX_VALUE);
  const lowestSum = i64x2.splat(i64.MIN_VALUE >> stage.headroom);
  const highestSum = i64x2.splat(i64.MAX_VALUE >> stage.headroom);
  const zeroPoints = i64x2.splat(stage.zeroPoint);
  for (let i = 0, entry = 0; i < count; i += 2) {
    const pair = v128.load(at<i64>(sums, i));
    const scaled = i64x2.add(dividePair(pair, pairAt(stage, entry)), zeroPoints);
    let result = v128.bitselect(lowest, scaled, i64x2.lt_s(scaled, lowest));
    result = v128.bitselect(highest, result, v128.or(i64x2.gt_s(scaled, highest), i64x2.gt_s(pair, highestSum)));
    storeBytes(at<i64>(sums, i), v128.bitselect(lowest, result, i64x2.lt_s(pair, lowestSum)), min(count - i, 2) << 3);
    entry = entry + 2 == stage.period ? 0 : entry + 2;
  }
}

/** Overwrites the sums. */
export function finishWide(stage: Stage, output: usize, sums: usize, count: i32): void {
  divideWide(stage, sums, count);
  if (stage.outputType == ElementType.Int64) {
    for (let i = 0; i < count; i += 2)
      storeBytes(at<i64>(output, i), v128.load(at<i64>(sums, i)), min(count - i, 2) << 3);
    return;
  }
  for (let i = 0; i < count; i += 8) {
    const results = at<i64>(sums, i);
    const low = lowHalves(v128.load(results), v128.load(results, 16));
    const high = lowHalves(v128.load(results, 32), v128.load(results, 48));
    storeAny8(stage.outputType, output, i, low, high, count - i);
  }
}
