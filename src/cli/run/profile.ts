import type { Model, TensorData } from "../../model/index.js";
import { type ProfileEntry, profileModel } from "../../model/profile.js";
import { counted, formatCount, formatShape } from "../formats/wording.js";
import { formatTable } from "../table.js";

/** An engine optimizes wasm only after it has run for a while. */
const WARM_UP_MILLISECONDS = 200;
const MAX_RUNS = 1000;

export interface Profile {
  runs: number;
  microseconds: number;
  macs: number;
  steps: (ProfileEntry & { gmacsPerSecond: number })[];
}

export function takeProfile(model: Model, inputs: readonly TensorData[]): Profile {
  const end = performance.now() + WARM_UP_MILLISECONDS;
  let runs = 0;
  do model.run(inputs);
  while (++runs < MAX_RUNS * 100 && performance.now() < end);
  runs = Math.min(runs, MAX_RUNS);
  const steps = profileModel(model, inputs, runs).map((step) => ({ ...step, gmacsPerSecond: rateOf(step) }));
  const total = (key: "macs" | "microseconds"): number => steps.reduce((sum, step) => sum + step[key], 0);
  return { runs, microseconds: total("microseconds"), macs: total("macs"), steps };
}

export function profileLines(profile: Profile): string[] {
  const costOf = (step: { macs: number; microseconds: number }): string[] => [
    step.microseconds.toFixed(1),
    `${((100 * step.microseconds) / profile.microseconds || 0).toFixed(1)}%`,
    ...(step.macs > 0 ? [formatCount(step.macs), rateOf(step).toFixed(2)] : ["-", "-"]),
  ];
  const rows = profile.steps.map((step) => [step.ops.join(","), step.type, formatShape(step.shape), ...costOf(step)]);
  const table = formatTable(
    ["op", "operator", "output", "µs", "share", "MACs", "GMAC/s"],
    [...rows, ["", "total", "", ...costOf(profile)]],
  );
  return [`Profile, the median of ${counted(profile.runs, "run")}:`, ...table.map((line) => `  ${line}`)];
}

function rateOf({ macs, microseconds }: { macs: number; microseconds: number }): number {
  return microseconds > 0 ? macs / microseconds / 1000 : 0;
}
