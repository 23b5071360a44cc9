// What a run gave, and how it is printed.
import { elementCount } from "../../kernels/shape.js";
import type { Model, TensorData, TensorInfo } from "../../model/index.js";
import { printable } from "../../runtime/errors.js";
import { formatTensor, inPieces, isQuantized } from "../fit/reading.js";
import { counted, formatReal } from "../formats/wording.js";
import { type Cell, formatTable } from "../table.js";

/** One output of a model, over all frames. */
export interface Result {
  tensor: TensorInfo;
  frameCount: number;
  /** As the model gave them, frame after frame. */
  values: TensorData;
  /** The same, dequantized. */
  real(): TensorData;
  /** Names along the last dimension. */
  labels?: readonly string[];
}

export interface Ranked {
  index: number;
  label?: string;
  /** Dequantized. */
  score: number | bigint;
  value: number | bigint;
}

const FRAMES_SHOWN = 20;

export function resultOf(
  model: Model,
  tensor: TensorInfo,
  frameCount: number,
  values: TensorData,
  labels?: readonly string[],
): Result {
  let real: TensorData | undefined;
  return {
    tensor,
    frameCount,
    values,
    real: () =>
      (real ??= isQuantized(tensor) ? inPieces(values, "float32", (piece) => model.dequantize(piece, tensor)) : values),
    labels: labels && classCountOf(tensor) === labels.length ? labels : undefined,
  };
}

export function classCountOf({ shape }: TensorInfo): number {
  return shape.findLast((length) => length > 1) ?? 1;
}

export function frameOf(values: TensorData, { shape }: TensorInfo, frame: number): TensorData {
  return values.subarray(frame * elementCount(shape), (frame + 1) * elementCount(shape));
}

/** The `count` greatest values of a frame. Of equal ones the first comes first. */
export function topOf({ tensor, values, real, labels }: Result, frame: number, count: number): Ranked[] {
  const stored = frameOf(values, tensor, frame);
  const scores = frameOf(real(), tensor, frame);
  const best: number[] = [];
  for (let index = 0; index < stored.length; index++) {
    let place = best.length;
    while (place > 0 && (stored[index] > stored[best[place - 1]] || Number.isNaN(stored[best[place - 1]]))) place--;
    if (place < count) best.splice(place, 0, index);
    if (best.length > count) best.pop();
  }
  return best.map((index) => ({
    index,
    label: labels?.[index % labels.length],
    score: scores[index],
    value: stored[index],
  }));
}

/** One frame is shown by its `top` greatest values, and each of many frames by its greatest. */
export function resultLines(result: Result, top: number): string[] {
  const { tensor, frameCount, labels } = result;
  const isRanked = elementCount(tensor.shape) > 1;
  const columns: [heading: string, isShown: boolean, cell: (ranked: Ranked) => Cell][] = [
    ["index", isRanked, ({ index }) => index],
    ["label", labels !== undefined, ({ label }) => label!],
    [
      "value",
      true,
      ({ score }) => (tensor.type === "float32" || isQuantized(tensor) ? formatScore(Number(score)) : String(score)),
    ],
    [tensor.type, isQuantized(tensor), ({ value }) => String(value)],
  ];
  const shown = columns.filter(([, isShown]) => isShown);
  const heading = shown.map(([name]) => name);
  const cellsOf = (ranked: Ranked): Cell[] => shown.map(([, , cell]) => cell(ranked));

  const frames = Array.from({ length: Math.min(frameCount, FRAMES_SHOWN) }, (_, frame) => frame);
  const table =
    frameCount === 1
      ? formatTable(heading, topOf(result, 0, top).map(cellsOf))
      : formatTable(
          ["frame", ...heading],
          frames.flatMap((frame) => topOf(result, frame, top).map((ranked) => [frame, ...cellsOf(ranked)])),
        );
  const rest = frameCount - frames.length;
  const which = top === 1 ? "the greatest value" : `the ${top} greatest values`;
  const choice = elementCount(tensor.shape) > top ? `, ${which}${frameCount > 1 ? " of each frame" : ""}` : "";
  return [
    `Output ${printable(JSON.stringify(tensor.name))}: ${formatTensor(tensor)}${choice}`,
    ...table.map((line) => `  ${line}`),
    ...(rest > 0 ? [`  and ${counted(rest, "more frame")}; --output and --json give them all`] : []),
  ];
}

function formatScore(score: number): string {
  return score === 0 || (Math.abs(score) >= 1e-3 && Math.abs(score) < 1e6) ? score.toFixed(4) : formatReal(score);
}

/** For JSON. `values` and `real` have a flat list for each frame. */
export function describeResult({ tensor, frameCount, values, real, labels }: Result): object {
  const byFrame = (all: TensorData): TensorData[] =>
    Array.from({ length: frameCount }, (_, frame) => frameOf(all, tensor, frame));
  return { ...tensor, labels, values: byFrame(values), real: isQuantized(tensor) ? byFrame(real()) : undefined };
}
