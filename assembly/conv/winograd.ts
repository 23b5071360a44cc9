// Winograd's F(2x2, 3x3) in integers: 16 products for a 2x2 tile of outputs, where the plain sum has 36.
//
//   4Y = A' [ sum over channels of (G g G') . (B' d B) ] A
//
//   G = | 2  0  0 |    B' = | 1  0 -1  0 |    A' = | 1  1  1  0 |
//       | 1  1  1 |         | 0  1  1  0 |         | 0  1 -1 -1 |
//       | 1 -1  1 |         | 0 -1  1  0 |
//       | 0  0  2 |         | 0  1  0 -1 |
//
// G is twice the usual matrix, which avoids halves. With |d|, |g| <= 255 both transforms fit 16 bits. The rest may
// wrap: it is right modulo 2^32, and the host takes this method only where 4Y itself fits.

import { at } from "../arithmetic/lanes";
import { multiply } from "../matmul/multiply";
import { Packing, packPanel } from "../matmul/pack";
import { STEP_BYTES, panelCount } from "../matmul/panels";
import { Plan } from "./plan";

const POSITIONS = 16;


@inline
function spreadWeights(target: usize, stride: usize, a: v128, b: v128, c: v128): void {
  v128.store(target, i16x8.add(a, a));
  v128.store(target + stride, i16x8.add(i16x8.add(a, c), b));
  v128.store(target + 2 * stride, i16x8.sub(i16x8.add(a, c), b));
  v128.store(target + 3 * stride, i16x8.add(c, c));
}

/** Packs each panel as nine taps into `spare`, then transforms it into 16 positions. */
export function packWinograd(packing: Packing, target: usize, weights: usize, spare: usize): void {
  const tap = <usize>(packing.steps / 9) * STEP_BYTES;
  for (let panel = 0; panel < panelCount(packing.filters); panel++, target += POSITIONS * tap) {
    packPanel(packing, spare, weights, panel);
    for (let offset: usize = 0; offset < 3 * tap; offset += 16) {
      const top = spare + offset;
      spreadWeights(target + offset, 4 * tap, v128.load(top), v128.load(top + 3 * tap), v128.load(top + 6 * tap));
    }
    for (let row = target; row < target + POSITIONS * tap; row += 4 * tap) {
      for (let left = row; left < row + tap; left += 16) {
        spreadWeights(left, tap, v128.load(left), v128.load(left + tap), v128.load(left + 2 * tap));
      }
    }
  }
}

/** One row of B' d B, from the two rows of d that it adds or subtracts. */
@inline
function transformRow(target: usize, stride: usize, first: usize, second: usize, pixel: usize, adds: bool): void {
  const a = combine(first, second, adds);
  const b = combine(first + pixel, second + pixel, adds);
  const c = combine(first + 2 * pixel, second + 2 * pixel, adds);
  const d = combine(first + 3 * pixel, second + 3 * pixel, adds);
  v128.store(target, i16x8.sub(a, c));
  v128.store(target + stride, i16x8.add(b, c));
  v128.store(target + 2 * stride, i16x8.sub(c, b));
  v128.store(target + 3 * stride, i16x8.sub(b, d));
}


@inline
function combine(first: usize, second: usize, adds: bool): v128 {
  return adds ? i16x8.add(v128.load(first), v128.load(second)) : i16x8.sub(v128.load(first), v128.load(second));
}

/** A row of tiles, each to [position][channel], with the channels rounded up to whole vectors. */
function transformInput(plan: Plan, target: usize, staged: usize, tiles: i32, stride: usize): void {
  const pixel = <usize>plan.inputChannels * 2;
  const row = plan.stagedRowBytes;
  for (; tiles > 0; tiles--, target += plan.tileBytes, staged += 2 * pixel) {
    for (let offset: usize = 0; offset < stride; offset += 16) {
      const top = staged + offset;
      transformRow(target + offset, stride, top, top + 2 * row, pixel, false);
      transformRow(target + offset + 4 * stride, stride, top + row, top + 2 * row, pixel, true);
      transformRow(target + offset + 8 * stride, stride, top + 2 * row, top + row, pixel, false);
      transformRow(target + offset + 12 * stride, stride, top + row, top + 3 * row, pixel, false);
    }
  }
}

/** The left or right column of a row of M A. */
@inline
function fold(row: usize, stride: usize, right: bool): v128 {
  const b = v128.load(row + stride);
  const c = v128.load(row + 2 * stride);
  if (right) return i32x4.sub(i32x4.sub(b, c), v128.load(row + 3 * stride));
  return i32x4.add(i32x4.add(b, c), v128.load(row));
}

/** One column of a tile's outputs. `below` is where the second row goes. */
@inline
function restoreColumn(above: usize, below: usize, products: usize, stride: usize, bias: v128, right: bool): void {
  const b = fold(products + 4 * stride, stride, right);
  const c = fold(products + 8 * stride, stride, right);
  const lower = i32x4.sub(i32x4.sub(b, c), fold(products + 12 * stride, stride, right));
  v128.store(below, i32x4.add(i32x4.shr_s(lower, 2), bias));
  const upper = i32x4.add(i32x4.add(b, c), fold(products, stride, right));
  v128.store(above, i32x4.add(i32x4.shr_s(upper, 2), bias));
}

/** A row of tiles, back to two rows of `width` pixels. */
function restoreOutput(plan: Plan, sums: usize, products: usize, width: i32): void {
  const filters = plan.product.filters;
  const pixel = <usize>filters * 4;
  const row = width * pixel;
  for (let x = 0; x < width; x += 2, sums += 2 * pixel, products += plan.product.sumStride) {
    for (let next = 0; next < filters; next += 4) {
      const offset = <usize>min(next, filters - 4) * 4;
      const bias = plan.bias ? v128.load(plan.bias + offset) : i32x4.splat(0);
      const left = sums + offset;
      restoreColumn(left, left + row, products + offset, pixel, bias, false);
      if (x + 1 < width) restoreColumn(left + pixel, left + pixel + row, products + offset, pixel, bias, true);
    }
  }
}

/** The sums of a part, from its input staged for whole tiles. An odd `height` writes one more row. */
export function sumWinograd(plan: Plan, scratch: usize, height: i32, width: i32): void {
  const product = plan.product;
  const tileRows = (height + 1) >> 1;
  const tileColumns = (width + 1) >> 1;
  const stride = <usize>((plan.inputChannels + 7) & ~7) * 2;
  const transformed = scratch + plan.spareAt;
  const products = scratch + plan.partialSumsAt;
  for (let y = 0; y < tileRows; y++) {
    const target = transformed + y * tileColumns * plan.tileBytes;
    transformInput(plan, target, scratch + 2 * y * plan.stagedRowBytes, tileColumns, stride);
  }
  for (let position = 0; position < POSITIONS; position++) {
    const sums = at<i32>(products, position * product.filters);
    const weights = plan.weights + position * plan.steps * STEP_BYTES;
    const input = transformed + position * stride;
    multiply<i16>(product, sums, input, tileRows * tileColumns, weights, plan.stepOffsets, plan.steps);
  }
  for (let y = 0; y < tileRows; y++) {
    const sums = at<i32>(scratch + plan.sumsAt, 2 * y * width * product.filters);
    restoreOutput(plan, sums, products + y * tileColumns * product.sumStride, width);
  }
}
