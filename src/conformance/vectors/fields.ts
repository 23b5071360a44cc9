// The fields that kernel vectors and model goldens have in common.
import { XannError, describe } from "../../runtime/errors.js";
import type { Rounding } from "../../runtime/options.js";
import type { Tolerance } from "../compare.js";

const FORMAT_VERSION = 1;

type Fields = Readonly<Record<string, unknown>>;

/** What is expected in each rounding mode. A device is built for one, so its vectors may lack the other. */
export type ByRounding<T> = Readonly<Partial<Record<Rounding, T>>>;

/** Throws "`path` is `value`, but must `rule`". The caller knows the file and the line. */
export function reject(path: string, value: unknown, rule: string): never {
  const found = value === undefined ? "missing" : describe(value);
  throw new XannError("INVALID_FILE", `${path} is ${found}, but must ${rule}`);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readObject(path: string, value: unknown): Fields {
  return isObject(value) ? value : reject(path, value, "be an object");
}

export function readList<T>(path: string, value: unknown, readItem: (path: string, item: unknown) => T): T[] {
  if (!Array.isArray(value)) reject(path, value, "be a list");
  return value.map((item, index) => readItem(`${path}[${index}]`, item));
}

export function readString(path: string, value: unknown): string {
  return typeof value === "string" ? value : reject(path, value, "be a string");
}

export function checkVersion({ version = 1 }: Fields): void {
  if (version !== FORMAT_VERSION) {
    reject("version", version, `be ${FORMAT_VERSION}; a later format needs a later release of xann`);
  }
}

export function readTolerance({ tolerance }: Fields): Tolerance | undefined {
  if (tolerance === undefined || tolerance === null) return undefined;
  const bounds = readObject("tolerance", tolerance);
  for (const [key, bound] of Object.entries(bounds)) {
    if (key !== "abs" && key !== "rel") reject("a key of tolerance", key, 'be "abs" or "rel"');
    if (!Number.isFinite(bound) || (bound as number) < 0)
      reject(`tolerance.${key}`, bound, "be a number of at least 0");
  }
  return { abs: 0, rel: 0, ...bounds };
}

export function readExpectations<T>(
  path: string,
  value: unknown,
  readOne: (path: string, value: unknown) => T,
): ByRounding<T> {
  const modes: Record<string, T> = {};
  for (const [mode, expected] of Object.entries(readObject(path, value))) {
    if (!["any", "double", "single"].includes(mode)) reject(`a key of ${path}`, mode, 'be "any", "double" or "single"');
    modes[mode] = readOne(`${path}.${mode}`, expected);
  }
  const count = Object.keys(modes).length;
  if (count === 0) throw new XannError("INVALID_FILE", `${path} is empty, so nothing would be checked`);
  if (!("any" in modes)) return modes;
  if (count > 1) throw new XannError("INVALID_FILE", `${path} has "any", so it must not have "double" or "single"`);
  return { double: modes.any, single: modes.any };
}
