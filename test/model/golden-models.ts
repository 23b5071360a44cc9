import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

const ARRAY_TYPES = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  i32: Int32Array,
  i64: BigInt64Array,
  f32: Float32Array,
};

export const OPERATOR_MODELS = fileURLToPath(new URL("../../golden/operators", import.meta.url));
export const OUTSIDE_MODELS = process.env.XANN_MODELS;

export function modelNames(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => file.match(/^(.*)\.golden\.json$/)?.[1] ?? []);
}

export function readGolden(folder: string, name: string) {
  const golden = JSON.parse(readFileSync(join(folder, `${name}.golden.json`), "utf8"));
  return { ...golden, bytes: new Uint8Array(readFileSync(join(folder, golden.model))) };
}

export function decode(buffer) {
  const [[type, contents]] = Object.entries<string | number>(buffer);
  if (typeof contents === "number") return new ARRAY_TYPES[type](contents);
  return new ARRAY_TYPES[type](new Uint8Array(Buffer.from(contents, "base64")).buffer);
}

export function hashOf(data: ArrayBufferView): string {
  return createHash("sha256")
    .update(new Uint8Array(data.buffer, data.byteOffset, data.byteLength))
    .digest("hex")
    .slice(0, 16);
}

/** Without a tolerance, floats too must have the same bits. */
export function expectElements(got, want, tolerance, label: string): void {
  expect([got.constructor.name, got.length], label).toEqual([want.constructor.name, want.length]);
  const passes = (value, i) =>
    Object.is(value, want[i]) ||
    (tolerance && Math.abs(value - want[i]) <= tolerance.abs + tolerance.rel * Math.abs(want[i]));
  const at = got.findIndex((value, i) => !passes(value, i));
  expect(at, `${label}: element ${at} is ${got[at]}, not ${want[at]}`).toBe(-1);
}
