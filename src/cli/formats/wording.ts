import { XannError } from "../../runtime/errors.js";

/** Throws for a malformed file. The caller, which knows the file's name, puts it in front. */
export function malformed(problem: string): never {
  throw new XannError("INVALID_FILE", problem);
}

/** Such as "1 frame" and "1,200 frames". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** Such as "640 B" and "24.3 KiB". */
export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

export function formatShape(shape: readonly number[]): string {
  return shape.length === 0 ? "scalar" : shape.join("x");
}

/** Four significant digits. */
export function formatReal(value: number): string {
  return String(Number(value.toPrecision(4)));
}
