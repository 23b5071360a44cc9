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
import { finishExactly } from "./exact";
import { Stage } from "./stage";

const FRACTION_BITS = 15;
// The loop loads its constants: compilers rebuild literals and splats in every pass.
const SAFE_FRACTION = memory.data<i32>([0x7ff8]);
/** The top 17 bits of t for an output of 0: unsigned, then signed. */
const ZEROS = memory.data<i16>([0x7e00, 0x7e80]);

// The terms of sixteen channels.
const SCALES = 0;
const OFFSETS = 64;
const NEGATIVE_OFFSETS = 128;
const GROUP_BYTES = 192;


@inline
function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(1023 + exponent)) << 52);
}

export function setEstimateTerms(stage: Stage, entry: i32, multiplier: i32, shift: i32, twice: bool): void {
  const lowest = stage.outputType == ElementType.Int8 ? -128 : 0;
  const offset = <f64>(stage.zeroPoint - lowest) + 256.5 + powerOfTwo(2 - FRACTION_BITS);
  const d = twice && shift < 0 ? powerOfTwo(shift - 1) : 0;
  const terms = at<f32>(stage.estimates + (entry >> 4) * GROUP_BYTES, entry & 15);
  store<f32>(terms, <f32>(<f64>multiplier * powerOfTwo(shift - 31 - 9)), SCALES);
  store<f32>(terms, <f32>((offset + d) * powerOfTwo(-9)), OFFSETS);
  store<f32>(terms, <f32>((offset - d) * powerOfTwo(-9)), NEGATIVE_OFFSETS);
}


/** A fused multiply-add only spares a rounding, so either behaviour of the relaxed one keeps the bound. */
@inline
function estimate(sums: usize, terms: usize, quarter: usize, bySign: bool): v128 {
  const x = f32x4.convert_i32x4_s(v128.load(sums + quarter));
  const scales = v128.load(terms + quarter, SCALES);
  let offsets = v128.load(terms + quarter, OFFSETS);
  // Comparing the bits as integers is cheaper, and orders these floats alike.
  if (bySign) offsets = clamp<i32>(x, v128.load(terms + quarter, NEGATIVE_OFFSETS), offsets);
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
  const firstTerms = stage.estimates;
  const termsEnd = firstTerms + (stage.period >> 4) * GROUP_BYTES;
  const outputEnd = output + end;
  let terms = firstTerms + (first % stage.period >> 4) * GROUP_BYTES;
  let target = output + first;
  let group = at<i32>(sums, first);
  do {
    const a = estimate(group, terms, 0, bySign);
    const b = estimate(group, terms, 16, bySign);
    const c = estimate(group, terms, 32, bySign);
    const d = estimate(group, terms, 48, bySign);
    const low = i16x8.narrow_i32x4_s(i32x4.shr_s(a, FRACTION_BITS), i32x4.shr_s(b, FRACTION_BITS));
    const high = i16x8.narrow_i32x4_s(i32x4.shr_s(c, FRACTION_BITS), i32x4.shr_s(d, FRACTION_BITS));
    const bytes = narrowToBytes<Out>(i16x8.sub_sat_s(low, zero), i16x8.sub_sat_s(high, zero));
    v128.store(target, clamp<Out>(bytes, lowest, highest));
    const lowFractions = i32x4.min_u(v128.and(a, safe), v128.and(b, safe));
    const highFractions = i32x4.min_u(v128.and(c, safe), v128.and(d, safe));
    if (!i32x4.all_true(i32x4.min_u(lowFractions, highFractions))) break;
    terms = select(firstTerms, terms + GROUP_BYTES, terms + GROUP_BYTES == termsEnd);
    group += 64;
    target += 16;
  } while (target != outputEnd);
  return <i32>(target - output);
}

function estimateAny<Out>(stage: Stage, output: usize, sums: usize, first: i32, end: i32): i32 {
  if (stage.roundsBySign) return estimateWhileSafe<Out>(stage, output, sums, first, end, true);
  return estimateWhileSafe<Out>(stage, output, sums, first, end, false);
}

export function finishChecked(stage: Stage, output: usize, sums: usize, count: i32): void {
  const inGroups = count & ~15;
  for (let i = 0; i < count; i += 16) {
    if (i < inGroups && stage.outputType == ElementType.Int8) i = estimateAny<i8>(stage, output, sums, i, inGroups);
    else if (i < inGroups) i = estimateAny<u8>(stage, output, sums, i, inGroups);
    if (i < count) finishExactly(stage, output, sums, i, min(i + 16, count));
  }
}
