// Exact requantization to 8 bits at the price of floats.
//
// For a shift of -s <= 0, the floor division of ../arithmetic/requantize.ts is y = floor(x * scale + 1/2 +- d), where
// d = 2^(-s-1) takes the sign of x, and is 0 if there is only one rounding. We estimate
//
//   t = 256 + (zero point - lowest) + x * scale + 1/2 +- d + 4u,      u = 2^-15
//
// in float32. Results that do not saturate have t in [256, 512), where a float's low 15 bits are its fraction in units
// of u, and the next 8 are the answer. There |x * scale| <= 257, and five roundings occur: of x, of the scale and of
// their product, each by a share of 2^-24, which is about u/2; of the offset and of the sum, each by u/2. So t is
// 1u to 7u above the true value, and has its floor unless the fraction is below 8u. For that one value in 4,096 we
// redo its group of 16 in integers. Outside the range, the bits of t still rise with t, and narrowing saturates.
//
// Everything is divided by 512, which changes no mantissa. Then the top 17 bits of t fit a 16-bit lane, and the two
// offsets lie between 0 and 1, so clamping float(x) to them picks one by sign. For x = 0 either gives y = 0.

import { ElementType, at, clamp, narrowToBytes } from "../arithmetic/lanes";
import { requantizeOne, roundsTwice } from "../arithmetic/requantize";
import { Stage, StageKind } from "./stage";

const FRACTION_BITS = 15;
// The loop loads its constants: compilers rebuild literals and splats in every pass.
const SAFE_FRACTION = memory.data<i32>([0x7ff8]);
/** The top 17 bits of t for an output of 0: unsigned, then signed. */
const ZEROS = memory.data<i16>([0x7e00, 0x7e80]);

// The terms of sixteen entries: their scales, then these.
const OFFSETS = 64;
const NEGATIVE_OFFSETS = 128;
const GROUP_BYTES = 192;

/** 2^(exponent + bias) / 512. */
@inline
function scaledPowers(exponents: v128, bias: i32): v128 {
  return i32x4.shl(i32x4.add(exponents, i32x4.splat(127 - 9 + bias)), 23);
}

export function setEstimateTerms(stage: Stage): void {
  stage.lastTerms = stage.table + ((stage.period >> 4) - 1) * GROUP_BYTES;
  const lowest = stage.outputType == ElementType.Int8 ? -128 : 0;
  const offsets = f32x4.splat((<f32>(stage.zeroPoint - lowest) + 256.5 + 4 / <f32>(1 << FRACTION_BITS)) / 512);
  for (let entry = 0; entry < stage.period; entry += 4) {
    const multipliers = f32x4.convert_i32x4_s(v128.load(at<i32>(stage.multipliers, entry)));
    const shifts = v128.load(at<i32>(stage.shifts, entry));
    const hasSecondRounding = v128.and(i32x4.shr_s(shifts, 31), i32x4.splat(-stage.roundsTwice));
    const d = v128.and(scaledPowers(shifts, -1), hasSecondRounding);
    const terms = at<f32>(stage.table + (entry >> 4) * GROUP_BYTES, entry & 15);
    v128.store(terms, f32x4.mul(multipliers, scaledPowers(shifts, -31)));
    v128.store(terms, f32x4.add(offsets, d), OFFSETS);
    v128.store(terms, f32x4.sub(offsets, d), NEGATIVE_OFFSETS);
  }
}

/** Builds a stage with one scale, whose shift is at most 0, in 384 bytes at `address`. */
export function uniformStage(
  address: usize,
  type: ElementType,
  multiplier: i32,
  shift: i32,
  zeroPoint: i32,
  lowest: i32,
  highest: i32,
): Stage {
  const stage = changetype<Stage>(address);
  stage.kind = StageKind.Checked;
  stage.outputType = type;
  stage.period = 16;
  stage.multipliers = address + 64;
  stage.shifts = address + 128;
  stage.table = address + 192;
  stage.roundsTwice = <i32>roundsTwice;
  stage.zeroPoint = zeroPoint;
  stage.min = lowest;
  stage.max = highest;
  for (let offset = 0; offset < 64; offset += 16) {
    v128.store(stage.multipliers + offset, i32x4.splat(multiplier));
    v128.store(stage.shifts + offset, i32x4.splat(shift));
  }
  setEstimateTerms(stage);
  return stage;
}

/** A fused multiply-add only spares a rounding, so either behaviour of the relaxed one keeps the bound. */
@inline
function estimate(sums: v128, scales: v128, offsets: v128, negativeOffsets: usize, bySign: bool): v128 {
  const x = f32x4.convert_i32x4_s(sums);
  // Comparing the bits as integers is cheaper, and orders these floats alike.
  if (bySign) offsets = clamp<i32>(x, v128.load(negativeOffsets, NEGATIVE_OFFSETS), offsets);
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(x, scales, offsets);
  return f32x4.add(f32x4.mul(x, scales), offsets);
}

/** Estimates whole groups from `first` on, and returns the first that is in doubt, or `end`. */
@inline
function estimateWhileSafe<Out>(stage: Stage, output: usize, sums: usize, first: i32, end: i32, bySign: bool): i32 {
  const safe = v128.load32_splat(SAFE_FRACTION);
  const zero = v128.load16_splat(at<i16>(ZEROS, <i32>isSigned<Out>()));
  const lowest = v128.load8_splat(changetype<usize>(stage), offsetof<Stage>("min"));
  const highest = v128.load8_splat(changetype<usize>(stage), offsetof<Stage>("max"));
  const firstTerms = stage.table;
  const lastTerms = stage.lastTerms;
  const outputEnd = output + end;
  let terms = firstTerms + ((first % stage.period) >> 4) * GROUP_BYTES;
  let target = output + first;
  let x = at<i32>(sums, first);
  do {
    const a = estimate(v128.load(x), v128.load(terms), v128.load(terms, OFFSETS), terms, bySign);
    const b = estimate(v128.load(x, 16), v128.load(terms, 16), v128.load(terms, OFFSETS + 16), terms + 16, bySign);
    const c = estimate(v128.load(x, 32), v128.load(terms, 32), v128.load(terms, OFFSETS + 32), terms + 32, bySign);
    const d = estimate(v128.load(x, 48), v128.load(terms, 48), v128.load(terms, OFFSETS + 48), terms + 48, bySign);
    const lowFractions = i32x4.min_u(v128.and(a, safe), v128.and(b, safe));
    const highFractions = i32x4.min_u(v128.and(c, safe), v128.and(d, safe));
    if (!i32x4.all_true(i32x4.min_u(lowFractions, highFractions))) break;
    const low = i16x8.narrow_i32x4_s(i32x4.shr_s(a, FRACTION_BITS), i32x4.shr_s(b, FRACTION_BITS));
    const high = i16x8.narrow_i32x4_s(i32x4.shr_s(c, FRACTION_BITS), i32x4.shr_s(d, FRACTION_BITS));
    const bytes = narrowToBytes<Out>(i16x8.sub_sat_s(low, zero), i16x8.sub_sat_s(high, zero));
    v128.store(target, clamp<Out>(bytes, lowest, highest));
    terms = select(firstTerms, terms + GROUP_BYTES, terms == lastTerms);
    x += 64;
    target += 16;
  } while (target != outputEnd);
  return <i32>(target - output);
}

function estimateAny<Out>(stage: Stage, output: usize, sums: usize, first: i32, end: i32): i32 {
  // Below the zero point a ReLU hides which way negative sums round.
  if (stage.roundsTwice && stage.min < stage.zeroPoint)
    return estimateWhileSafe<Out>(stage, output, sums, first, end, true);
  return estimateWhileSafe<Out>(stage, output, sums, first, end, false);
}

/** Part or all of one group, in integers. */
function redoGroup(stage: Stage, output: usize, sums: usize, first: i32, end: i32): void {
  for (let i = first, entry = first % stage.period; i < end; i++, entry++) {
    const multiplier = load<i32>(at<i32>(stage.multipliers, entry));
    const shift = load<i32>(at<i32>(stage.shifts, entry));
    const scaled = requantizeOne(load<i32>(at<i32>(sums, i)), multiplier, shift, stage.roundsTwice != 0);
    store<i8>(output + i, <i8>min<i64>(max<i64>(scaled + stage.zeroPoint, stage.min), stage.max));
  }
}

export function finishChecked(stage: Stage, output: usize, sums: usize, count: i32): void {
  const inGroups = count & ~15;
  for (let i = 0; i < count; i += 16) {
    if (i < inGroups && stage.outputType == ElementType.Int8) i = estimateAny<i8>(stage, output, sums, i, inGroups);
    else if (i < inGroups) i = estimateAny<u8>(stage, output, sums, i, inGroups);
    if (i < count) redoGroup(stage, output, sums, i, min(i + 16, count));
  }
}
