// What `xann run` prints, for people and as JSON.
import type { TensorInfo } from "../../model/index.js";
import { printable } from "../../runtime/errors.js";
import type { Rounding } from "../../runtime/options.js";
import type { Comparison } from "../dump/compare.js";
import { comparisonLines } from "../dump/comparison-lines.js";
import { formatTensor } from "../fit/reading.js";
import { LIMITS, checkLimit } from "../formats/data.js";
import { counted } from "../formats/wording.js";
import type { Inputs } from "../inputs.js";
import { checkFitsInText } from "./output-files.js";
import { type Profile, profileLines } from "./profile.js";
import { type Result, describeResult, resultLines, topOf } from "./results.js";

export interface Report {
  model: string;
  rounding: Rounding;
  inputs: Inputs;
  results: readonly Result[];
  /** How many values of each frame are ranked. */
  top: number;
  profile?: Profile;
  comparison?: Comparison;
  /** What was written, in words. */
  written: readonly string[];
}

export function checkFitsInJson(outputs: readonly TensorInfo[], frameCount: number, top: number): void {
  checkFitsInText(outputs, frameCount);
  checkLimit(outputs.length * frameCount * top, LIMITS.lines, "ranked value");
}

export function describeReport({ model, rounding, inputs, results, top, profile, comparison }: Report): object {
  const frames = Array.from({ length: inputs.frameCount }, (_, frame) => frame);
  return {
    model,
    rounding,
    frames: frames.length,
    inputs: inputs.sources.map(({ tensor, path, understood }) => ({ ...tensor, path, understood })),
    outputs: results.map((result) => ({
      ...describeResult(result),
      top: frames.map((frame) => topOf(result, frame, top)),
    })),
    profile,
    comparison,
  };
}

export function reportLines({ inputs, results, top, profile, comparison, written }: Report): string[] {
  const paragraphs = [
    inputLines(inputs),
    ...(comparison ? [comparisonLines(comparison)] : results.map((result) => resultLines(result, top))),
    profile ? profileLines(profile) : [],
    written.map((what) => `Wrote ${printable(what)}`),
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}

function inputLines({ sources, frameCount }: Inputs): string[] {
  const frames = frameCount > 1 ? `${counted(frameCount, "frame")} of ` : "";
  return sources.map(({ tensor, path, understood }) => {
    const source = path === "-" ? "the standard input" : printable(path);
    return `Input ${JSON.stringify(tensor.name)}: ${frames}${formatTensor(tensor)} from ${source} (${understood})`;
  });
}
