import { ElementType, at } from "../arithmetic/lanes";


@inline
function loadBias(type: ElementType, bias: usize, index: i32): i64 {
  if (type == ElementType.Int8) return load<i8>(at<i8>(bias, index));
  if (type == ElementType.Int16) return load<i16>(at<i16>(bias, index));
  if (type == ElementType.Int64) return load<i64>(at<i64>(bias, index));
  return load<i32>(at<i32>(bias, index));
}

/**
 * Writes `count` biases in the sums' type, shifted, starting over after `channels`. A `bias` of 0 gives zeros.
 * Floats pass through as their bits.
 */
export function convertBias(
  sumType: ElementType,
  target: usize,
  count: i32,
  biasType: ElementType,
  bias: usize,
  channels: i32,
  shift: i32,
): void {
  for (let i = 0, channel = 0; i < count; i++) {
    const value = bias ? (loadBias(biasType, bias, channel) << max(shift, 0)) >> max(-shift, 0) : 0;
    if (sumType == ElementType.Int64) store<i64>(at<i64>(target, i), value);
    else store<i32>(at<i32>(target, i), <i32>value);
    channel = channel + 1 == channels ? 0 : channel + 1;
  }
}
