// Cumulative sums. Lanes lie across the summed axis, so that floats add up in TFLM's order.

import { ElementType, at, loadAny4, storeBytes } from "../../arithmetic/lanes";

/** Sums `[outer][length][inner]` along its middle axis, into floats, or into Int32 sums of `x + bias`. */
export function accumulateElements(
  type: ElementType,
  sums: usize,
  input: usize,
  outer: i32,
  length: i32,
  inner: i32,
  bias: i32,
  exclusive: bool,
  reverse: bool,
): void {
  const biases = i32x4.splat(bias);
  const step = reverse ? -inner : inner;
  for (let slice = 0; slice < outer; slice++) {
    const start = (slice * length + (reverse ? length - 1 : 0)) * inner;
    for (let i = 0; i < inner; i += 4) {
      let sum = i32x4.splat(0);
      for (let remaining = length, index = start + i; remaining > 0; remaining--, index += step) {
        const lanes = loadAny4(type, input, index);
        const before = sum;
        sum = type == ElementType.Float32 ? f32x4.add(sum, lanes) : i32x4.add(sum, i32x4.add(lanes, biases));
        storeBytes(at<i32>(sums, index), exclusive ? before : sum, min(inner - i, 4) << 2);
      }
    }
  }
}
