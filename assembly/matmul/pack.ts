// Rearranging weights into panels. It may write three steps past the last panel.

import { ElementType, at, zipHigh, zipLow } from "../arithmetic/lanes";
import { multiplyAdd } from "./dot";
import { copyOperand, loadOperand } from "./operand";
import { PANEL_FILTERS, STEP_BYTES, firstFilterOf, panelCount } from "./panels";

/** In place of an offset: a weight of 0, which fills up a lane. */
const NO_WEIGHT = i32.MIN_VALUE;

/** Sixteen bytes of ones, then of zeros. */
const MASKS = memory.data<i64>([-1, -1, 0, 0]);

/** A filter is a list of runs. The weights of a run are adjacent in the source. */
@unmanaged
export class Packing {
  sourceType: ElementType;
  laneType: ElementType;
  zeroBias: i32;
  filters: i32;
  filterStride: i32;
  /** The byte offset of each run in a filter. */
  runOffsets: usize;
  runs: i32;
  /** Above 1, each run is filled up with zeros to whole lanes. */
  runLength: i32;
  steps: i32;
}

/** Transposes four steps of four filters at a time. */
function packRuns<Source, Lane>(packing: Packing, target: usize, weights: usize, filter: i32): void {
  const perVector = <i32>(16 / sizeof<Lane>());
  const last = packing.filters - 1;
  const filter0 = weights + min(filter, last) * packing.filterStride;
  const filter1 = weights + min(filter + 1, last) * packing.filterStride;
  const filter2 = weights + min(filter + 2, last) * packing.filterStride;
  const filter3 = weights + min(filter + 3, last) * packing.filterStride;
  const zeroBiases = v128.splat<Lane>(<Lane>packing.zeroBias);
  const length = packing.runLength;
  for (let run = 0; run < packing.runs; run++) {
    let offset = <usize>load<i32>(at<i32>(packing.runOffsets, run));
    for (let left = length; left > 0; left -= perVector, offset += perVector * sizeof<Source>()) {
      const bytes = min(left, perVector) * <i32>sizeof<Lane>();
      const inRun = v128.load(MASKS + 16 - bytes);
      const a = v128.and(loadOperand<Source, Lane>(filter0 + offset, zeroBiases), inRun);
      const b = v128.and(loadOperand<Source, Lane>(filter1 + offset, zeroBiases), inRun);
      const c = v128.and(loadOperand<Source, Lane>(filter2 + offset, zeroBiases), inRun);
      const d = v128.and(loadOperand<Source, Lane>(filter3 + offset, zeroBiases), inRun);
      v128.store(target, zipLow<i64>(zipLow<i32>(a, b), zipLow<i32>(c, d)));
      v128.store(target, zipHigh<i64>(zipLow<i32>(a, b), zipLow<i32>(c, d)), STEP_BYTES);
      v128.store(target, zipLow<i64>(zipHigh<i32>(a, b), zipHigh<i32>(c, d)), 2 * STEP_BYTES);
      v128.store(target, zipHigh<i64>(zipHigh<i32>(a, b), zipHigh<i32>(c, d)), 3 * STEP_BYTES);
      target += ((bytes + 3) >> 2) * STEP_BYTES;
    }
  }
}

/** For weights that lie apart. */
function packSingly<Source, Lane>(packing: Packing, target: usize, weights: usize, filter: i32): void {
  const perLane = <i32>(4 / sizeof<Lane>());
  const filterStride = packing.filterStride;
  const zeroBias = packing.zeroBias;
  const laneBytes = min(packing.filters, PANEL_FILTERS) * 4;
  for (let run = 0; run < packing.runs; run++) {
    const step = target + (run / perLane) * STEP_BYTES;
    if (run % perLane == 0) {
      v128.store(step, i32x4.splat(0));
      v128.store(step, i32x4.splat(0), 16);
    }
    const offset = load<i32>(at<i32>(packing.runOffsets, run));
    if (offset == NO_WEIGHT) continue;
    let source = weights + filter * filterStride + offset;
    const first = at<Lane>(step, run % perLane);
    for (let lane = first; lane < first + laneBytes; lane += 4, source += filterStride) {
      copyOperand<Source, Lane>(lane, source, zeroBias);
    }
  }
}

function packPanelAs<Source, Lane>(packing: Packing, target: usize, weights: usize, filter: i32): void {
  if (packing.runLength == 1) {
    packSingly<Source, Lane>(packing, target, weights, filter);
  } else {
    packRuns<Source, Lane>(packing, target, weights, filter);
    packRuns<Source, Lane>(packing, target + 16, weights, filter + 4);
  }
}

export function packPanel(packing: Packing, target: usize, weights: usize, panel: i32): void {
  const filter = firstFilterOf(panel, packing.filters);
  const source = packing.sourceType;
  if (ASC_FEATURE_RELAXED_SIMD && packing.laneType == ElementType.Uint8) {
    packPanelAs<i8, i8>(packing, target, weights, filter);
  } else if (source == ElementType.Int8) packPanelAs<i8, i16>(packing, target, weights, filter);
  else if (source == ElementType.Uint8) packPanelAs<u8, i16>(packing, target, weights, filter);
  else if (source == ElementType.Int16) packPanelAs<i16, i16>(packing, target, weights, filter);
  else packPanelAs<i32, i32>(packing, target, weights, filter);
}

export function packWeights(packing: Packing, target: usize, weights: usize): void {
  for (let panel = 0; panel < panelCount(packing.filters); panel++) {
    packPanel(packing, target + panel * packing.steps * STEP_BYTES, weights, panel);
  }
}

/** Packs each panel into `spare`, and then stores its 16-bit weights as bytes. */
export function packCompactly(packing: Packing, target: usize, weights: usize, spare: usize): void {
  const spareEnd = spare + packing.steps * STEP_BYTES;
  for (let panel = 0; panel < panelCount(packing.filters); panel++) {
    packPanel(packing, spare, weights, panel);
    for (let step = spare; step < spareEnd; step += STEP_BYTES, target += STEP_BYTES / 2) {
      v128.store(target, i8x16.narrow_i16x8_s(v128.load(step), v128.load(step, 16)));
    }
  }
}

/** Splits packed 16-bit weights into their low bytes, left in place, and their high bytes, which follow. */
export function splitWeights(packed: usize, byteLength: usize): void {
  const lowBytes = i16x8.splat(0xff);
  for (let address = packed; address < packed + byteLength; address += 16) {
    const weights = v128.load(address);
    v128.store(address, v128.and(weights, lowBytes));
    v128.store(address + byteLength, i16x8.shr_s(weights, 8));
  }
}

/** The sums of four filters' packed weights. */
function sumWeights(packing: Packing, weight: usize): v128 {
  const ones = i16x8.splat(1);
  const inBytes = packing.laneType == ElementType.Uint8;
  let sums = i32x4.splat(0);
  for (const end = weight + packing.steps * STEP_BYTES; weight < end; weight += STEP_BYTES) {
    const weights = v128.load(weight);
    sums = multiplyAdd<i16>(sums, inBytes ? i16x8.extadd_pairwise_i8x16_s(weights) : weights, ones);
  }
  return sums;
}

/**
 * What sums start from: the bias, less what inputs would add if all were `inputZero`, the lanes' value for a real 0.
 * That takes the input's zero point out of the inner loop.
 */
export function packInitialSums(packing: Packing, initial: usize, packed: usize, bias: usize, inputZero: i32): void {
  for (let half = 0; half < 2 * panelCount(packing.filters); half++) {
    const panel = half >> 1;
    const offset = (half & 1) << 4;
    let sums = bias ? v128.load(at<i32>(bias, firstFilterOf(panel, packing.filters)) + offset) : i32x4.splat(0);
    if (inputZero != 0) {
      const weightSums = sumWeights(packing, packed + panel * packing.steps * STEP_BYTES + offset);
      sums = i32x4.sub(sums, i32x4.mul(weightSums, i32x4.splat(inputZero)));
    }
    v128.store(initial + (half << 4), sums);
  }
}
