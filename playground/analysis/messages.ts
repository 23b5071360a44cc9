// What the page and its worker say to each other.
import type { Difference } from "../../src/cli/dump/difference.js";
import type { FitOptions } from "../../src/cli/fit/reading.js";
import type { DecodeOptions } from "../../src/cli/formats/decode.js";
import type { Ranked } from "../../src/cli/run/results.js";
import type { TensorInfo } from "../../src/model/index.js";
import type { ModelSummary } from "../../src/model/inspect.js";

export type ReadingOptions = FitOptions & Omit<DecodeOptions, "decodePng">;

export interface Job {
  readonly model: File;
  /** By the input's index. One without a file gets noise. */
  readonly inputs: readonly (File | undefined)[];
  readonly labels?: File;
  readonly options: ReadingOptions;
  /** The frame to show, from 0. */
  readonly frame: number;
}

export interface Output {
  readonly tensor: TensorInfo;
  /** The greatest values in double rounding, each with what single rounding stores in its place. */
  readonly top: readonly (Ranked & { single: number | bigint })[];
  readonly difference?: Difference;
}

export interface Run {
  readonly frameCount: number;
  /** How each input was read, and any warnings. */
  readonly remarks: readonly string[];
  readonly outputs: readonly Output[];
  /** Between the two roundings, by operator. */
  readonly differences: ReadonlyMap<number, Difference>;
  readonly microseconds: number;
  /** Operators that are fused share a step. */
  readonly steps: readonly { ops: readonly number[]; microseconds: number }[];
}

export interface NpuPlan {
  readonly figures: [value: string, caption: string][];
  readonly remark: string;
  readonly charts: readonly { title: string; svg: string; isWide: boolean }[];
  readonly rows: string[][];
}

/** The worker sends each stage as soon as it has it. After a problem with the summary it sends no more. */
export interface Stages {
  summary: ModelSummary;
  run: Run;
  npu: NpuPlan;
}

export type Message = {
  [Stage in keyof Stages]:
    | { stage: Stage; result: Stages[Stage]; problem?: undefined }
    | { stage: Stage; result?: undefined; problem: string };
}[keyof Stages];
