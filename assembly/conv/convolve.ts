import { ElementType } from "../arithmetic/lanes";
import { emit } from "../output/emit";
import { sumDepthwise3x3 } from "./depthwise-3x3";
import { Method, Plan } from "./plan";
import { stageInput } from "./stage-input";
import { sumStaged } from "./sum";
import { sumWinograd } from "./winograd";

function convolvePart(plan: Plan, output: usize, input: usize, scratch: usize, y: i32, x: i32): void {
  const height = min(plan.rows.outputs - y, plan.rows.outputsPerPart);
  const width = min(plan.columns.outputs - x, plan.columns.outputsPerPart);
  const sums = scratch + plan.sumsAt;
  if (plan.method == Method.Depthwise3x3) {
    if (plan.laneType == ElementType.Int16) sumDepthwise3x3<i16>(plan, sums, input, scratch, y, height);
    else if (ASC_FEATURE_RELAXED_SIMD) sumDepthwise3x3<u8>(plan, sums, input, scratch, y, height);
  } else if (plan.method == Method.Winograd) {
    stageInput(plan, scratch, input, y, x, (height + 1) & ~1, (width + 1) & ~1);
    sumWinograd(plan, scratch, height, width);
  } else {
    stageInput(plan, scratch, input, y, x, height, width);
    sumStaged(plan, scratch, height * width);
  }
  const target = plan.target;
  emit(target, output + y * target.rowStride + x * target.columnStride, sums, height, width, scratch + plan.spareAt);
}

/** Runs parts `first` to `end`, which are numbered row by row. */
export function convolve(plan: Plan, output: usize, input: usize, scratch: usize, first: i32, end: i32): void {
  const width = plan.columns.outputsPerPart;
  const partsPerRow = (plan.columns.outputs - 1) / width + 1;
  for (let part = first; part < end; part++) {
    const y = (part / partsPerRow) * plan.rows.outputsPerPart;
    convolvePart(plan, output, input, scratch, y, (part % partsPerRow) * width);
  }
}
