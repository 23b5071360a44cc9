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

import { ElementType, at, clamp, narrowToBytes, storeBytes } from "../arithmetic/lanes";
import { finishExactly } from "./exact";
import { Stage } from "./stage";

const FRACTION_BITS = 15;
const SAFE_FRACTION = 0x7ff8;
/** The top 17 bits of 256 / 512. */
const LOWEST_RESULT = 0x7e00;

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


@inline
function estimate(sums: v128, scales: v128, offsets: v128, negativeOffsets: usize, bySign: bool): v128 {
  const x = f32x4.convert_i32x4_s(sums);
  // Comparing the bits as integers is cheaper, and orders these floats alike.
  return f32x4.add(f32x4.mul(x, scales), bySign ? clamp<i32>(x, v128.load(negativeOffsets), offsets) : offsets);
}


@inline
function estimateQuarter(sums: usize, terms: usize, quarter: usize, bySign: bool): v128 {
  const x = v128.load(sums + 16 * quarter);
  const own = terms + 16 * quarter;
  return estimate(x, v128.load(own, SCALES), v128.load(own, OFFSETS), own + NEGATIVE_OFFSETS, bySign);
}

/** Goes on from `first` until an estimate is in doubt, and returns where. */
@inline
function estimateWhileSafe<Out>(stage: Stage, output: usize, sums: usize, first: i32, count: i32, bySign: bool): i32 {
  const safe = i32x4.splat(SAFE_FRACTION);
  const zero = i16x8.splat(<i16>(LOWEST_RESULT + (isSigned<Out>() ? 128 : 0)));
  const lowest = i8x16.splat(<i8>stage.min);
  const highest = i8x16.splat(<i8>stage.max);
  const firstTerms = stage.estimates;
  const termsEnd = firstTerms + (stage.period >> 4) * GROUP_BYTES;
  let terms = firstTerms + ((first % stage.period) >> 4) * GROUP_BYTES;
  let i = first;
  for (; i < count; i += 16) {
    const group = at<i32>(sums, i);
    const a = estimateQuarter(group, terms, 0, bySign);
    const b = estimateQuarter(group, terms, 1, bySign);
    const c = estimateQuarter(group, terms, 2, bySign);
    const d = estimateQuarter(group, terms, 3, bySign);
    const low = i16x8.narrow_i32x4_s(i32x4.shr_s(a, FRACTION_BITS), i32x4.shr_s(b, FRACTION_BITS));
    const high = i16x8.narrow_i32x4_s(i32x4.shr_s(c, FRACTION_BITS), i32x4.shr_s(d, FRACTION_BITS));
    const bytes = narrowToBytes<Out>(i16x8.sub_sat_s(low, zero), i16x8.sub_sat_s(high, zero));
    storeBytes(output + i, clamp<Out>(bytes, lowest, highest), count - i);
    const lowFractions = i32x4.min_u(v128.and(a, safe), v128.and(b, safe));
    const highFractions = i32x4.min_u(v128.and(c, safe), v128.and(d, safe));
    if (!i32x4.all_true(i32x4.min_u(lowFractions, highFractions))) break;
    terms += GROUP_BYTES;
    if (terms == termsEnd) terms = firstTerms;
  }
  return i;
}

function estimateAny<Out>(stage: Stage, output: usize, sums: usize, first: i32, count: i32): i32 {
  if (stage.roundsBySign) return estimateWhileSafe<Out>(stage, output, sums, first, count, true);
  return estimateWhileSafe<Out>(stage, output, sums, first, count, false);
}

export function finishChecked(stage: Stage, output: usize, sums: usize, count: i32): void {
  for (let i = 0; i < count; i += 16) {
    if (stage.outputType == ElementType.Int8) i = estimateAny<i8>(stage, output, sums, i, count);
    else i = estimateAny<u8>(stage, output, sums, i, count);
    if (i < count) finishExactly(stage, output, sums, i, min(i + 16, count));
  }
}
