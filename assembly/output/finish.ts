// Preparing and running an output stage of any kind.

import { ElementType, at, clamp, sizeLog2, storeBytes } from "../arithmetic/lanes";
import { finishChecked, setEstimateTerms } from "./checked";
import { finishNarrow, finishWide, setNarrowTerms, setWideTerms } from "./exact";
import { Stage, StageKind } from "./stage";

/** Fills a quantized stage's table from its multipliers and shifts. */
export function setQuantizedTerms(stage: Stage): void {
  if (stage.kind == StageKind.Checked) {
    setEstimateTerms(stage);
    return;
  }
  for (let entry = 0; entry < stage.period; entry++) {
    const multiplier = load<i32>(at<i32>(stage.multipliers, entry));
    const shift = load<i32>(at<i32>(stage.shifts, entry));
    if (stage.kind == StageKind.Wide) setWideTerms(stage, entry, multiplier, shift);
    else setNarrowTerms(stage, entry, multiplier, shift, stage.roundsTwice != 0);
  }
}

/** The bias comes last, as in TFLM, so that equal sums give equal floats. */
function finishFloats(stage: Stage, output: usize, sums: usize, count: i32): void {
  const lowest = f32x4.splat(stage.floatMin);
  const highest = f32x4.splat(stage.floatMax);
  const biases = stage.table;
  const period = stage.period;
  for (let i = 0, entry = 0; i < count; i += 4) {
    const biased = f32x4.add(v128.load(at<f32>(sums, i)), v128.load(at<f32>(biases, entry)));
    storeBytes(at<f32>(output, i), clamp<f32>(biased, lowest, highest), (count - i) << 2);
    entry = entry + 4 == period ? 0 : entry + 4;
  }
}

/** `target = first + second`, on 32-bit or 64-bit integers. A `second` of 0 adds nothing. */
export function addSums(type: ElementType, target: usize, first: usize, second: usize, count: i32): void {
  const bytes = count << sizeLog2(type);
  for (let offset = 0; offset < bytes; offset += 16) {
    let sums = v128.load(first + offset);
    if (second) {
      const others = v128.load(second + offset);
      sums = type == ElementType.Int64 ? i64x2.add(sums, others) : i32x4.add(sums, others);
    }
    storeBytes(target + offset, sums, bytes - offset);
  }
}

/** Turns `count` sums into as many adjacent outputs. The sums are lost. */
export function finish(stage: Stage, output: usize, sums: usize, count: i32): void {
  const kind = stage.kind;
  if (kind == StageKind.Checked) finishChecked(stage, output, sums, count);
  else if (kind == StageKind.Exact) finishNarrow(stage, output, sums, count);
  else if (kind == StageKind.Wide) finishWide(stage, output, sums, count);
  else if (kind == StageKind.Float) finishFloats(stage, output, sums, count);
  else addSums(stage.outputType, output, sums, kind == StageKind.Accumulate ? output : 0, count);
}
