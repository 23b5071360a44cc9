// TFLM's softmax and log-softmax of 8-bit rows. Both see an element only through its gap below the row's maximum.

import { multiply, roundingShiftRight, roundingShiftUnsigned } from "../arithmetic/fixed-point";
import { fixedExp } from "../arithmetic/fixed-point-functions";
import { fixedLog, reciprocalOfOnePlus } from "../arithmetic/fixed-point-scalars";
import { gather } from "../arithmetic/gather";
import { ElementType, addWide, at, load4, loadAny4, sizeLog2, store8, storeAny8 } from "../arithmetic/lanes";
import { firstLanes } from "../arithmetic/partial-vectors";
import { requantize } from "../arithmetic/requantize";
import { rowMaximum } from "./row-maximum";

/** Exponents are Q5.26, and the sum of the exponentials Q12.19. */
const EXPONENT_INTEGER_BITS = 5;
const SUM_INTEGER_BITS = 12;


@unmanaged
export class ByteSoftmax {
  inputType: ElementType = ElementType.Int8;
  outputType: ElementType = ElementType.Int8;
  rows: i32 = 0;
  length: i32 = 0;
  /** Elements that lie further below the maximum take no part. */
  lowestDifference: i32 = 0;
  /** From a difference to its exponent. */
  multiplier: i32 = 0;
  shift: i32 = 0;
  /** 0, or the exponentials of all 256 gaps. */
  table: usize = 0;
}

function exponentialsOf(softmax: ByteSoftmax, gaps: v128): v128 {
  const differences = i32x4.neg(gaps);
  const exponentials = fixedExp<i32>(requantize(differences, softmax.multiplier, softmax.shift), EXPONENT_INTEGER_BITS);
  return v128.and(exponentials, i32x4.ge_s(differences, i32x4.splat(softmax.lowestDifference)));
}

/** Fills `softmax.table`, of 1024 bytes. */
export function tabulateExponentials(softmax: ByteSoftmax): void {
  for (let gap = 0; gap < 256; gap += 4) {
    v128.store(at<i32>(softmax.table, gap), exponentialsOf(softmax, i32x4.add(i32x4.splat(gap), i32x4(0, 1, 2, 3))));
  }
}

function maximumOf(type: ElementType, row: usize, length: i32): i32 {
  if (type == ElementType.Uint8) return i8x16.extract_lane_u(rowMaximum<u8>(row, length), 0);
  return i8x16.extract_lane_s(rowMaximum<i8>(row, length), 0);
}


@inline
function gapsAt(type: ElementType, row: usize, index: i32, maximum: i32): v128 {
  // The mask keeps what lies past the row inside the table.
  return v128.and(i32x4.sub(i32x4.splat(maximum), loadAny4(type, row, index)), i32x4.splat(255));
}

/** Stores a row's exponentials and returns their sum, which passes 32 bits in a long, flat row. */
function sumExponentials(softmax: ByteSoftmax, exponentials: usize, row: usize, maximum: i32): u64 {
  const length = softmax.length;
  const table = softmax.table;
  const type = softmax.inputType;
  if (!table) {
    for (let i = 0; i < length; i += 4) {
      v128.store(at<i32>(exponentials, i), exponentialsOf(softmax, gapsAt(type, row, i, maximum)));
    }
  }
  let sums = i64x2.splat(0);
  let i = 0;
  do {
    const gaps = gapsAt(type, row, i, maximum);
    const lanes = table ? gather<i32>(table, gaps) : v128.load(at<i32>(exponentials, i));
    v128.store(at<i32>(exponentials, i), lanes);
    sums = addWide(sums, v128.and(roundingShiftUnsigned<i32>(lanes, SUM_INTEGER_BITS), firstLanes<i32>(length - i)));
    i += 4;
  } while (i < length);
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}

function softmaxRow(softmax: ByteSoftmax, output: usize, row: usize, exponentials: usize): void {
  const length = softmax.length;
  const type = softmax.outputType;
  const sum = sumExponentials(softmax, exponentials, row, maximumOf(softmax.inputType, row, length));
  // The sum is a power of two times one and a fraction.
  const zeros = <i32>clz(sum);
  const outputBits = 8 << sizeLog2(type);
  const fraction = (<i32>((sum << zeros) >> 32)) & i32.MAX_VALUE;
  const fullShift = 63 + SUM_INTEGER_BITS - zeros - outputBits;
  // A longer shift leaves nothing of any element.
  const reciprocal = i32x4.splat(fullShift > 31 ? 0 : reciprocalOfOnePlus(fraction));
  const shift = min(fullShift, 31);
  const lowest = i32x4.splat(type == ElementType.Uint8 ? 0 : -1 << (outputBits - 1));
  let i = 0;
  do {
    const low = roundingShiftUnsigned<i32>(multiply<i32>(reciprocal, load4<i32>(at<i32>(exponentials, i))), shift);
    const high = roundingShiftUnsigned<i32>(multiply<i32>(reciprocal, load4<i32>(at<i32>(exponentials, i + 4))), shift);
    storeAny8(type, output, i, i32x4.add(low, lowest), i32x4.add(high, lowest), length - i);
    i += 8;
  } while (i < length);
}

/** `scratch` holds a 32-bit value for each element of a row, rounded up to whole vectors. */
export function softmaxBytes(softmax: ByteSoftmax, output: usize, input: usize, scratch: usize): void {
  for (let start = 0; start < softmax.rows * softmax.length; start += softmax.length) {
    softmaxRow(softmax, output + (start << sizeLog2(softmax.outputType)), input + start, scratch);
  }
}

/** Q4.4 logarithms with zero point 127. Differences up to `cutoff` give the lowest value. */
function logarithmsOf(softmax: ByteSoftmax, differences: v128, logOfSum: i32, cutoff: i32): v128 {
  const logarithms = i32x4.sub(requantize(differences, softmax.multiplier, softmax.shift), i32x4.splat(logOfSum));
  const results = i32x4.add(roundingShiftRight<i32>(logarithms, 22), i32x4.splat(127));
  return v128.bitselect(results, i32x4.splat(-128), i32x4.gt_s(differences, i32x4.splat(cutoff)));
}

/** For int8. The inverse factor leads from an exponent back to a difference. `scratch` is as for the softmax. */
export function logSoftmaxBytes(
  softmax: ByteSoftmax,
  output: usize,
  input: usize,
  scratch: usize,
  inverseMultiplier: i32,
  inverseShift: i32,
): void {
  const length = softmax.length;
  for (let start = 0; start < softmax.rows * length; start += length) {
    const row = input + start;
    const maximum = maximumOf(ElementType.Int8, row, length);
    const logOfSum = fixedLog(<i32>min<u64>(sumExponentials(softmax, scratch, row, maximum), i32.MAX_VALUE));
    // Below this difference, subtracting the logarithm would overflow.
    const overflow = requantize(i32x4.splat(logOfSum + i32.MIN_VALUE), inverseMultiplier, inverseShift);
    const cutoff = max(softmax.lowestDifference - 1, i32x4.extract_lane(overflow, 0));
    for (let i = 0; i < length; i += 8) {
      const low = logarithmsOf(softmax, i32x4.sub(load4<i8>(row + i), i32x4.splat(maximum)), logOfSum, cutoff);
      const high = logarithmsOf(softmax, i32x4.sub(load4<i8>(row + i + 4), i32x4.splat(maximum)), logOfSum, cutoff);
      store8<i8>(output + start + i, low, high, length - i);
    }
  }
}
