// The sums of a part, from its staged input.

import { ElementType, at } from "../arithmetic/lanes";
import { multiply } from "../matmul/multiply";
import { STEP_BYTES, panelCount } from "../matmul/panels";
import { addBias } from "../output/emit";
import { multiplyDepthwise } from "./depthwise";
import { Method, Plan } from "./plan";

/** So many steps of two 16-bit inputs times weights of up to 255 stay below 2^31. */
const SLICE_STEPS = 128;

function sumSteps(plan: Plan, sums: usize, staged: usize, pixels: i32, weights: usize, first: i32, steps: i32): void {
  const product = plan.product;
  const lanes = plan.laneType;
  weights += first * STEP_BYTES;
  if (plan.method == Method.Depthwise) {
    const offsets = at<i64>(plan.stepOffsets, first);
    if (lanes == ElementType.Int16) multiplyDepthwise<i16>(product, sums, staged, pixels, weights, offsets, steps);
    else multiplyDepthwise<f32>(product, sums, staged, pixels, weights, offsets, steps);
  } else {
    const offsets = at<i32>(plan.stepOffsets, first);
    if (lanes == ElementType.Int16) multiply<i16>(product, sums, staged, pixels, weights, offsets, steps);
    else if (lanes == ElementType.Float32) multiply<f32>(product, sums, staged, pixels, weights, offsets, steps);
    else if (ASC_FEATURE_RELAXED_SIMD) multiply<u8>(product, sums, staged, pixels, weights, offsets, steps);
  }
}

function addSlice(wide: usize, slice: usize, count: i32, shift: i32, isFirst: bool): void {
  for (const end = at<i32>(slice, count); slice < end; slice += 8, wide += 16) {
    const sums = i64x2.shl(v128.load32x2_s(slice), shift);
    v128.store(wide, isFirst ? sums : i64x2.add(v128.load(wide), sums));
  }
}

/** 64-bit sums come from the same 32-bit multiply, on slices of the depth that cannot overflow. */
function sumWide(plan: Plan, scratch: usize, pixels: i32): void {
  const wide = scratch + plan.sumsAt;
  const slice = scratch + plan.partialSumsAt;
  const filters = plan.product.filters;
  for (let plane = 0; plane < plan.widePlanes; plane++) {
    const weights = plan.weights + plane * panelCount(filters) * plan.product.panelBytes;
    for (let first = 0; first < plan.steps; first += SLICE_STEPS) {
      sumSteps(plan, slice, scratch, pixels, weights, first, min(plan.steps - first, SLICE_STEPS));
      addSlice(wide, slice, pixels * filters, 8 * plane, plane + first == 0);
    }
  }
  if (plan.bias) addBias(ElementType.Int64, wide, wide, plan.bias, pixels, filters);
}

export function sumStaged(plan: Plan, scratch: usize, pixels: i32): void {
  if (plan.widePlanes) sumWide(plan, scratch, pixels);
  else sumSteps(plan, scratch + plan.sumsAt, scratch, pixels, plan.weights, 0, plan.steps);
}
