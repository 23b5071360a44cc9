// 3x3 depthwise on int8, straight from the input. Four channels walk along a row with their weights in registers.
// Each input column is loaded once, and added to the two or three outputs that are under way.
//
// In 16-bit lanes the upper two rows of a column make one pair, and the bottom row pairs with its left neighbour:
// five steps, of taps (0, 3) (1, 4) (2, 5) (7, 8) (6, none). In byte lanes a column is one step.

import { at, zipLow } from "../arithmetic/lanes";
import { isRelaxed, multiplyAdd, relaxedDotIsExact } from "../matmul/dot";
import { STEP_BYTES, firstFilterOf, panelCount } from "../matmul/panels";
import { Plan } from "./plan";


@inline
function column<Lane>(top: v128, middle: v128, bottom: v128, signBits: v128): v128 {
  const upper = zipLow<i8>(top, middle);
  if (sizeof<Lane>() == 2) return i16x8.extend_low_i8x16_s(upper);
  return v128.xor(zipLow<i16>(upper, zipLow<i8>(bottom, bottom)), signBits);
}

/** Adds a pair of bottom taps, which byte lanes have in their columns already. */
@inline
function addBottom<Lane>(sums: v128, weights: v128, left: v128, right: v128): v128 {
  if (sizeof<Lane>() == 1) return sums;
  return multiplyAdd<Lane>(sums, weights, i16x8.extend_low_i8x16_s(zipLow<i8>(left, right)));
}

/** One output row. The window starts at most one column before the input, and ends at most one after it. */
@inline
function slide<Lane>(plan: Plan, sums: usize, top: usize, middle: usize, bottom: usize, step: i32): void {
  const product = plan.product;
  const columns = plan.columns;
  const stride = <usize>columns.inputStride;
  const sumStride = product.sumStride;
  const signBits = i8x16.splat(<i8>plan.inputOffset);
  const padding = i8x16.splat(<i8>(plan.inputZero - plan.inputOffset));
  const padsLeft = columns.padding != 0;
  const padsRight = (columns.outputs - 1) * step + 3 - columns.padding > columns.inputs;
  const insideBytes = (columns.outputs - <i32>padsRight) * sumStride;

  for (let half = 0; half < 2 * panelCount(product.filters); half++) {
    const channel = firstFilterOf(half >> 1, product.filters) + 4 * (half & 1);
    const weights = plan.weights + (half >> 1) * product.panelBytes + 16 * (half & 1);
    const leftWeights = v128.load(weights);
    const centreWeights = v128.load(weights, STEP_BYTES);
    const rightWeights = v128.load(weights, 2 * STEP_BYTES);
    const bottomWeights = v128.load(weights, 3 * STEP_BYTES);
    const cornerWeights = v128.load(weights, 4 * STEP_BYTES);
    const initial = v128.load(product.initial + 16 * half);
    let target = at<i32>(sums, channel);
    const insideEnd = target + insideBytes;
    let x = <usize>channel;

    // `current` is the next output so far; `previous` is the bottom of the last column read.
    let previous = padding;
    let lanes = column<Lane>(padding, padding, padding, signBits);
    if (!padsLeft) {
      previous = v128.load32_zero(bottom + x);
      lanes = column<Lane>(v128.load32_zero(top + x), v128.load32_zero(middle + x), previous, signBits);
      x += stride;
    }
    let current = multiplyAdd<Lane>(initial, leftWeights, lanes);
    if (step == 1) {
      let lowest = v128.load32_zero(bottom + x);
      lanes = column<Lane>(v128.load32_zero(top + x), v128.load32_zero(middle + x), lowest, signBits);
      current = addBottom<Lane>(multiplyAdd<Lane>(current, centreWeights, lanes), cornerWeights, previous, lowest);
      let next = multiplyAdd<Lane>(initial, leftWeights, lanes);
      for (; target != insideEnd; target += sumStride) {
        x += stride;
        previous = lowest;
        lowest = v128.load32_zero(bottom + x);
        lanes = column<Lane>(v128.load32_zero(top + x), v128.load32_zero(middle + x), lowest, signBits);
        v128.store(
          target,
          addBottom<Lane>(multiplyAdd<Lane>(current, rightWeights, lanes), bottomWeights, previous, lowest),
        );
        current = addBottom<Lane>(multiplyAdd<Lane>(next, centreWeights, lanes), cornerWeights, previous, lowest);
        next = multiplyAdd<Lane>(initial, leftWeights, lanes);
      }
      previous = lowest;
    } else {
      current = addBottom<Lane>(current, cornerWeights, previous, previous);
      for (;;) {
        previous = v128.load32_zero(bottom + x);
        lanes = column<Lane>(v128.load32_zero(top + x), v128.load32_zero(middle + x), previous, signBits);
        current = multiplyAdd<Lane>(current, centreWeights, lanes);
        if (target == insideEnd) break;
        x += stride;
        const lowest = v128.load32_zero(bottom + x);
        lanes = column<Lane>(v128.load32_zero(top + x), v128.load32_zero(middle + x), lowest, signBits);
        v128.store(
          target,
          addBottom<Lane>(multiplyAdd<Lane>(current, rightWeights, lanes), bottomWeights, previous, lowest),
        );
        current = addBottom<Lane>(multiplyAdd<Lane>(initial, leftWeights, lanes), cornerWeights, lowest, lowest);
        x += stride;
        target += sumStride;
        if (target == insideEnd && !padsRight) break;
      }
    }
    if (padsRight) {
      current = multiplyAdd<Lane>(current, rightWeights, column<Lane>(padding, padding, padding, signBits));
      v128.store(target, addBottom<Lane>(current, bottomWeights, previous, padding));
    }
  }
}

function slideAny<Lane>(plan: Plan, sums: usize, top: usize, middle: usize, bottom: usize): void {
  if (isRelaxed<Lane>() && !relaxedDotIsExact()) slideAny<i8>(plan, sums, top, middle, bottom);
  else if (plan.columns.step == 1) slide<Lane>(plan, sums, top, middle, bottom, 1);
  else slide<Lane>(plan, sums, top, middle, bottom, 2);
}

/** An input row, or `paddingRow` for one outside. */
@inline
function rowAt(plan: Plan, input: usize, paddingRow: usize, index: i32): usize {
  return <u32>index < <u32>plan.rows.inputs ? input + index * plan.rows.inputStride : paddingRow;
}

/** The sums of `height` whole rows, from row `y` on. */
export function sumDepthwise3x3<Lane>(
  plan: Plan,
  sums: usize,
  input: usize,
  scratch: usize,
  y: i32,
  height: i32,
): void {
  const rows = plan.rows;
  for (let row = y; row < y + height; row++, sums += plan.columns.outputs * plan.product.sumStride) {
    const first = row * rows.step - rows.padding;
    if (first < 0 || first + 3 > rows.inputs) {
      const padding = i8x16.splat(<i8>(plan.inputZero - plan.inputOffset));
      for (let offset: usize = 0; offset < plan.stagedRowBytes; offset += 16) v128.store(scratch + offset, padding);
    }
    const top = rowAt(plan, input, scratch, first);
    slideAny<Lane>(plan, sums, top, rowAt(plan, input, scratch, first + 1), rowAt(plan, input, scratch, first + 2));
  }
}
