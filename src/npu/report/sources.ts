// What comes from the TSO paper, what does not, and what the model leaves out.

import type { Npu } from "../files.js";
import type { Hardware } from "../hardware.js";
import type { NetworkName } from "../networks/index.js";
import { formatNumber } from "./wording.js";
import { STRATEGIES, type Study } from "./study.js";

/** The paper's Table II, in microseconds, in the order of `STRATEGIES`. */
export const TABLE_II: Readonly<Record<NetworkName, readonly number[]>> = {
  "inception-v3": [72686, 88478, 82370, 81367, 91408, 73706, 93731, 101641],
  "lenet-5": [199, 231, 202, 224, 231, 199, 233, 228],
  "mobilenet-v2": [14030, 15470, 17765, 16696, 17571, 14084, 17387, 15155],
  "resnet-50": [55927, 62375, 62077, 63118, 78844, 59714, 71905, 77535],
  "squeezenet-1.0": [12504, 13713, 16579, 14134, 12993, 12908, 15840, 13452],
  "yolov2-tiny": [53271, 57225, 56591, 55713, 63550, 68530, 58592, 55375],
};

export const TABLE_II_CAVEAT =
  "The paper's times were measured on an NMP board. This model does not reproduce them, and is not tuned to.";
export const NOT_MODELLED =
  "Not modelled: energy, area, bank conflicts, software and host time. Nothing is validated against silicon.";

/** A heading, then the paper's row and ours. */
export function besideTableII(published: readonly number[], study: Study): string[][] {
  return [
    ["time, us", ...STRATEGIES],
    ["paper's Table II", ...published.map((time) => formatNumber(time))],
    ["this model", ...STRATEGIES.map((strategy) => formatNumber(study[strategy].timeUs))],
  ];
}

/** Stated by the paper, inferred from its figures, recalled from elsewhere and unchecked, or set by the user. */
type Standing = "stated" | "inferred" | "recalled" | "given";

const NOT_STATED: Partial<Record<keyof Hardware, Standing>> = {
  sumBits: "inferred",
  multicast: "inferred",
  clockGHz: "recalled",
  macsPerCycle: "recalled",
  bandwidthGBps: "recalled",
};

export const STANDING_WORDS: Readonly<Record<Standing, string>> = {
  given: "given",
  stated: "stated by the paper",
  inferred: "inferred from the paper",
  recalled: "recalled, unchecked",
};

export const ASSUMED = "no software time, an exact accumulator, and no overlap of transfers with compute";

export function standingOf({ machine, inherited }: Npu, field: string): Standing {
  if (!inherited.includes(field)) return "given";
  return (machine === "tiled" && NOT_STATED[field as keyof Hardware]) || "stated";
}
