// Lists with a value for each channel: biases, multipliers, shifts.

import { ElementType, at, clamp, storeBytes } from "../arithmetic/lanes";

/** Whether `count` 32-bit integers are all in `lowest..highest`. */
export function allWithin(list: usize, count: i32, lowest: i32, highest: i32): bool {
  const lowests = i32x4.splat(lowest);
  const highests = i32x4.splat(highest);
  for (let i = 0; i < count; i += 4) {
    const values = v128.load(at<i32>(list, i));
    const outside = i32x4.bitmask(i32x4.ne(values, clamp<i32>(values, lowests, highests)));
    if (outside && ctz(outside) < count - i) return false;
  }
  return true;
}

/** Writes `count` 32-bit values, starting the list over after `length`. A `list` of 0 gives zeros. */
export function repeatList(target: usize, count: i32, list: usize, length: i32): void {
  if (length == 1 || !list) {
    const values = i32x4.splat(list ? load<i32>(list) : 0);
    for (let i = 0; i < count; i += 4) storeBytes(at<i32>(target, i), values, (count - i) << 2);
    return;
  }
  for (let start = 0; start < count; start += length) {
    const bytes = min(length, count - start) << 2;
    for (let offset = 0; offset < bytes; offset += 16) {
      storeBytes(at<i32>(target, start) + offset, v128.load(list + offset), bytes - offset);
    }
  }
}


@inline
function loadBias(type: ElementType, bias: usize, index: i32): i64 {
  if (type == ElementType.Int8) return load<i8>(at<i8>(bias, index));
  if (type == ElementType.Int16) return load<i16>(at<i16>(bias, index));
  if (type == ElementType.Int64) return load<i64>(at<i64>(bias, index));
  return load<i32>(at<i32>(bias, index));
}

/** Brings integer biases to the sums' type, shifted. */
export function convertBias(
  sumType: ElementType,
  target: usize,
  biasType: ElementType,
  bias: usize,
  count: i32,
  shift: i32,
): void {
  if (sumType == ElementType.Int32 && biasType == sumType && shift == 0) {
    repeatList(target, count, bias, count);
    return;
  }
  for (let i = 0; i < count; i++) {
    const value = (loadBias(biasType, bias, i) << max(shift, 0)) >> max(-shift, 0);
    if (sumType == ElementType.Int64) store<i64>(at<i64>(target, i), value);
    else store<i32>(at<i32>(target, i), <i32>value);
  }
}
