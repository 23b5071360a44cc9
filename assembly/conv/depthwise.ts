// The depthwise counterpart of ../matmul/multiply.ts: each filter reads its own channel, and a lane holds two taps.
// Pixels go in pairs, so an odd count writes the sums of one more.

import { at, zipHigh, zipLow } from "../arithmetic/lanes";
import { multiplyAdd } from "../matmul/dot";
import { storePanel } from "../matmul/multiply";
import { Product, STEP_BYTES, firstFilterOf, panelCount } from "../matmul/panels";

/** The lanes of a panel's first or last four channels. */
@inline
function taps<Lane>(first: v128, second: v128, high: bool): v128 {
  if (isFloat<Lane>()) return high ? second : first;
  return high ? zipHigh<i16>(first, second) : zipLow<i16>(first, second);
}

/** `stepOffsets` has two entries a step: those of two taps, or of the two halves of one float tap. */
export function multiplyDepthwise<Lane>(
  product: Product,
  sums: usize,
  input: usize,
  pixels: i32,
  weights: usize,
  stepOffsets: usize,
  steps: i32,
): void {
  const stepsEnd = at<i64>(stepOffsets, steps);
  const filters = product.filters;
  for (let pixel = 0; pixel < pixels; pixel += 2, sums += 2 * product.sumStride) {
    const start0 = input + load<i32>(at<i32>(product.pixelOffsets, pixel));
    const start1 = input + load<i32>(at<i32>(product.pixelOffsets, min(pixel + 1, pixels - 1)));
    for (let panel = 0; panel < panelCount(filters); panel++) {
      const filter = firstFilterOf(panel, filters);
      const window0 = at<Lane>(start0, filter);
      const window1 = at<Lane>(start1, filter);
      let low0 = v128.load(product.initial + panel * STEP_BYTES);
      let high0 = v128.load(product.initial + panel * STEP_BYTES, 16);
      let low1 = low0;
      let high1 = high0;
      let weight = weights + panel * product.panelBytes;
      let step = stepOffsets;
      do {
        const first = load<i32>(step);
        const second = load<i32>(step, 4);
        const lowWeights = v128.load(weight);
        const highWeights = v128.load(weight, 16);
        const first0 = v128.load(window0 + first);
        const second0 = v128.load(window0 + second);
        low0 = multiplyAdd<Lane>(low0, lowWeights, taps<Lane>(first0, second0, false));
        high0 = multiplyAdd<Lane>(high0, highWeights, taps<Lane>(first0, second0, true));
        const first1 = v128.load(window1 + first);
        const second1 = v128.load(window1 + second);
        low1 = multiplyAdd<Lane>(low1, lowWeights, taps<Lane>(first1, second1, false));
        high1 = multiplyAdd<Lane>(high1, highWeights, taps<Lane>(first1, second1, true));
        weight += STEP_BYTES;
        step += 8;
      } while (step != stepsEnd);
      storePanel(storePanel(at<i32>(sums, filter), low0, high0) + product.sumStride, low1, high1);
    }
  }
}
