// sums[pixel][filter] = initial[filter] + the sum over steps of weights[step][filter] * input[pixel + step].
// With fewer than eight filters a pixel's store runs into the next pixel's sums, which are written later.

import { at } from "../arithmetic/lanes";
import { isRelaxed, multiplyAdd, relaxedDotIsExact } from "./dot";
import { PANEL_FILTERS, Product, STEP_BYTES, firstFilterOf, panelCount } from "./panels";

/** Four pixels by one panel: eight sums, which is as many as stay in registers on Node 20. */
function multiplyQuads<Lane>(
  product: Product,
  sums: usize,
  input: usize,
  pixels: i32,
  weights: usize,
  stepOffsets: usize,
  stepsEnd: usize,
): void {
  if (isRelaxed<Lane>() && !relaxedDotIsExact()) {
    multiplyQuads<i8>(product, sums, input, pixels, weights, stepOffsets, stepsEnd);
    return;
  }
  const sumStride = product.sumStride;
  for (let panel = 0; panel < panelCount(product.filters); panel++, weights += product.panelBytes) {
    const initial = product.initial + panel * STEP_BYTES;
    let target = at<i32>(sums, firstFilterOf(panel, product.filters));
    const pixelsEnd = at<i32>(product.pixelOffsets, pixels);
    for (let pixel = product.pixelOffsets; pixel < pixelsEnd; pixel += 16) {
      const window0 = input + load<i32>(pixel);
      const window1 = input + load<i32>(pixel, 4);
      const window2 = input + load<i32>(pixel, 8);
      const window3 = input + load<i32>(pixel, 12);
      let low0 = v128.load(initial);
      let high0 = v128.load(initial, 16);
      let low1 = low0;
      let high1 = high0;
      let low2 = low0;
      let high2 = high0;
      let low3 = low0;
      let high3 = high0;
      let weight = weights;
      let step = stepOffsets;
      do {
        const offset = load<i32>(step);
        const lowWeights = v128.load(weight);
        const highWeights = v128.load(weight, 16);
        const input0 = v128.load32_splat(window0 + offset);
        low0 = multiplyAdd<Lane>(low0, lowWeights, input0);
        high0 = multiplyAdd<Lane>(high0, highWeights, input0);
        const input1 = v128.load32_splat(window1 + offset);
        low1 = multiplyAdd<Lane>(low1, lowWeights, input1);
        high1 = multiplyAdd<Lane>(high1, highWeights, input1);
        const input2 = v128.load32_splat(window2 + offset);
        low2 = multiplyAdd<Lane>(low2, lowWeights, input2);
        high2 = multiplyAdd<Lane>(high2, highWeights, input2);
        const input3 = v128.load32_splat(window3 + offset);
        low3 = multiplyAdd<Lane>(low3, lowWeights, input3);
        high3 = multiplyAdd<Lane>(high3, highWeights, input3);
        weight += STEP_BYTES;
        step += 4;
      } while (step != stepsEnd);
      target = storePanel(target, low0, high0) + sumStride;
      target = storePanel(target, low1, high1) + sumStride;
      target = storePanel(target, low2, high2) + sumStride;
      target = storePanel(target, low3, high3) + sumStride;
    }
  }
}

/** The lanes of a step's first or last four filters. */
@inline
function loadHalf(step: usize, isHigh: bool, isCompact: bool): v128 {
  if (isCompact) return isHigh ? v128.load8x8_s(step, 8) : v128.load8x8_s(step);
  return isHigh ? v128.load(step, 16) : v128.load(step);
}

/**
 * One pixel by two panels, for what is left over and for matrix times vector. An odd last panel runs twice.
 * `isHalf` is for four filters or fewer.
 */
@inline
function pixelLoop<Lane>(
  product: Product,
  sums: usize,
  window: usize,
  weights: usize,
  stepOffsets: usize,
  stepsEnd: usize,
  isHalf: bool,
  isCompact: bool,
): void {
  const panels = panelCount(product.filters);
  for (let first = 0; first < panels; first += 2) {
    const second = min(first + 1, panels - 1);
    let low0 = v128.load(product.initial + first * STEP_BYTES);
    let high0 = v128.load(product.initial + first * STEP_BYTES, 16);
    let low1 = v128.load(product.initial + second * STEP_BYTES);
    let high1 = v128.load(product.initial + second * STEP_BYTES, 16);
    let weight0 = weights + first * product.panelBytes;
    let weight1 = weights + second * product.panelBytes;
    let step = stepOffsets;
    do {
      const input = v128.load32_splat(window + load<i32>(step));
      low0 = multiplyAdd<Lane>(low0, loadHalf(weight0, false, isCompact), input);
      if (!isHalf) {
        high0 = multiplyAdd<Lane>(high0, loadHalf(weight0, true, isCompact), input);
        low1 = multiplyAdd<Lane>(low1, loadHalf(weight1, false, isCompact), input);
        high1 = multiplyAdd<Lane>(high1, loadHalf(weight1, true, isCompact), input);
      }
      weight0 += isCompact ? STEP_BYTES / 2 : STEP_BYTES;
      weight1 += isCompact ? STEP_BYTES / 2 : STEP_BYTES;
      step += 4;
    } while (step != stepsEnd);
    storePanel(at<i32>(sums, firstFilterOf(first, product.filters)), low0, high0);
    if (!isHalf) storePanel(at<i32>(sums, firstFilterOf(second, product.filters)), low1, high1);
  }
}

function multiplyPixel<Lane>(
  product: Product,
  sums: usize,
  window: usize,
  weights: usize,
  stepOffsets: usize,
  stepsEnd: usize,
): void {
  if (isRelaxed<Lane>() && !relaxedDotIsExact()) {
    multiplyPixel<i8>(product, sums, window, weights, stepOffsets, stepsEnd);
  } else if (sizeof<Lane>() == 2 && product.isCompact) {
    pixelLoop<Lane>(product, sums, window, weights, stepOffsets, stepsEnd, false, true);
  } else if (product.filters > PANEL_FILTERS / 2) {
    pixelLoop<Lane>(product, sums, window, weights, stepOffsets, stepsEnd, false, false);
  } else {
    pixelLoop<Lane>(product, sums, window, weights, stepOffsets, stepsEnd, true, false);
  }
}


@inline
export function storePanel(target: usize, low: v128, high: v128): usize {
  v128.store(target, low);
  v128.store(target, high, 16);
  return target;
}

/** `stepOffsets` lists where each step's lane lies in a window. */
export function multiply<Lane>(
  product: Product,
  sums: usize,
  input: usize,
  pixels: i32,
  weights: usize,
  stepOffsets: usize,
  steps: i32,
): void {
  const stepsEnd = at<i32>(stepOffsets, steps);
  const inQuads = pixels & ~3;
  if (inQuads > 0) multiplyQuads<Lane>(product, sums, input, inQuads, weights, stepOffsets, stepsEnd);
  for (let pixel = inQuads; pixel < pixels; pixel++) {
    const window = input + load<i32>(at<i32>(product.pixelOffsets, pixel));
    multiplyPixel<Lane>(product, sums + pixel * product.sumStride, window, weights, stepOffsets, stepsEnd);
  }
}
