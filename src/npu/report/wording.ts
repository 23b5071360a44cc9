import { clamp } from "../../runtime/numbers.js";
import type { Choice, Tile } from "../tso/types.js";

export function formatNumber(value: number, decimals: number = 0): string {
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** Three significant digits, in the unit that suits. */
function withUnit(value: number, units: readonly string[]): string {
  const rounded = Number(value.toPrecision(3));
  const power = clamp(Math.floor(Math.log10(rounded) / 3), 0, units.length - 1);
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${units[power]}`.trim();
}

export const formatTime = (microseconds: number): string => withUnit(microseconds, ["µs", "ms", "s"]);
export const formatSize = (bytes: number): string => withUnit(bytes, ["B", "kB", "MB", "GB"]);
export const formatLarge = (count: number): string => withUnit(count, ["", "k", "M", "G"]);

/** Buffers come in powers of two. */
export function formatCapacity(bytes: number): string {
  return bytes % 1024 === 0 && bytes < 2 ** 20 ? `${bytes / 1024} KiB` : formatSize(bytes);
}

export function formatShare(share: number, decimals: number = 0): string {
  return `${formatNumber(100 * share, decimals)}%`;
}

/** How much longer `time` is than `base`, as in "+5.2%". */
export function formatExcess(time: number, base: number): string {
  const excess = base > 0 ? time / base - 1 : 0;
  return `${excess < -0.0005 ? "-" : "+"}${formatShare(Math.abs(excess), 1)}`;
}

/** The paper's T_N x T_H x T_L. */
export function formatInputTile({ channels, inputRows, inputColumns }: Tile): string {
  return `${channels}x${inputRows}x${inputColumns}`;
}

export function formatOutputTile({ filters, rows, columns }: Tile): string {
  return `${filters}x${rows}x${columns}`;
}

export function formatRunnerUp(runnerUp: Choice | null, timeUs: number): string {
  return runnerUp ? `${runnerUp.partition} ${runnerUp.schedule} ${formatExcess(runnerUp.timeUs, timeUs)}` : "none";
}

/** Such as "2 ADD, 1 SOFTMAX". */
export function tally(names: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Array.from(counts, ([name, count]) => `${count} ${name}`).join(", ");
}
