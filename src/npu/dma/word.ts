// Packs named fields into a little-endian 256-bit word, first field lowest.

import { DescriptorError, fault } from "./fault.js";

export const WORD_BYTES = 32;

export interface Field {
  readonly name: string;
  readonly bits: number;
  readonly kind: "unsigned" | "signed" | "address" | "float" | "choice";
  /** What an absent value stands for. Without one, the field is required. */
  readonly fallback: unknown;
  /** The values of a choice, in the order of their codes. */
  readonly choices: readonly unknown[];
}

export type Fields = Record<string, unknown>;

function field(kind: Field["kind"], name: string, bits: number, fallback?: unknown, choices: unknown[] = []): Field {
  return { name, bits, kind, fallback, choices };
}

export const unsigned = (name: string, bits: number, fallback?: number): Field =>
  field("unsigned", name, bits, fallback);
export const signed = (name: string, fallback?: number): Field => field("signed", name, 32, fallback);
export const address = (name: string): Field => field("address", name, 64);
export const float = (name: string, fallback: number): Field => field("float", name, 32, fallback);
export const flag = (name: string, fallback: boolean): Field => field("choice", name, 1, fallback, [false, true]);
export const choice = (name: string, bits: number, choices: string[], fallback?: string): Field =>
  field("choice", name, bits, fallback, choices);

const TWO_TO_32 = 2 ** 32;

/** Writes into a zeroed word. `others` are the keys of `values` that are not fields and yet no mistake. */
export function packWord(
  bytes: Uint8Array,
  offset: number,
  layout: readonly Field[],
  values: object,
  others: readonly string[] = [],
): void {
  let position = 8 * offset;
  let known = 0;
  for (const field of layout) {
    const given = (values as Fields)[field.name];
    if (given !== undefined) known++;
    const value = given === undefined ? field.fallback : given;
    if (field.kind === "address") packAddress(bytes, position, field.name, value);
    else putBits(bytes, position, field.bits, codeOf(field, value));
    position += field.bits;
  }
  for (const name of others) if ((values as Fields)[name] !== undefined) known++;
  const keys = Object.keys(values);
  if (keys.length === known) return;
  const names = [...layout.map(({ name }) => name), ...others];
  const unknown = keys.find((key) => !names.includes(key));
  if (unknown !== undefined) throw new DescriptorError(unknown, `is not one of the fields ${names.join(", ")}`);
}

export function unpackWord(bytes: Uint8Array, offset: number, layout: readonly Field[], values: Fields = {}): Fields {
  let position = 8 * offset;
  for (const field of layout) {
    values[field.name] =
      field.kind === "address" ? unpackAddress(bytes, position) : valueOf(field, getBits(bytes, position, field.bits));
    position += field.bits;
  }
  return values;
}

function codeOf({ name, bits, kind, choices }: Field, value: unknown): number {
  if (kind === "choice") {
    const code = choices.indexOf(value);
    return code >= 0 ? code : fault(name, value, `be one of ${choices.join(", ")}`);
  }
  if (kind === "float") {
    if (typeof value !== "number" || !Number.isFinite(Math.fround(value))) fault(name, value, "be a finite float32");
    return new Uint32Array(Float32Array.of(value).buffer)[0];
  }
  const lowest = kind === "signed" ? -0x80000000 : 0;
  const highest = lowest + (-1 >>> (32 - bits));
  if (typeof value === "number" && Number.isInteger(value) && value >= lowest && value <= highest) return value;
  return fault(name, value, `be an integer from ${lowest} to ${highest}`);
}

function valueOf({ name, kind, choices }: Field, code: number): unknown {
  if (kind === "choice") return choices[code] ?? fault(name, code, `be a code below ${choices.length}`);
  if (kind === "float") return new Float32Array(Uint32Array.of(code).buffer)[0];
  return kind === "signed" ? code | 0 : code;
}

function packAddress(bytes: Uint8Array, position: number, name: string, value: unknown): void {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) {
    putBits(bytes, position, 32, value % TWO_TO_32);
    putBits(bytes, position + 32, 32, Math.floor(value / TWO_TO_32));
  } else if (typeof value === "bigint" && value === BigInt.asUintN(64, value)) {
    putBits(bytes, position, 32, Number(BigInt.asUintN(32, value)));
    putBits(bytes, position + 32, 32, Number(value >> 32n));
  } else {
    fault(name, value, "be an unsigned 64-bit address");
  }
}

export function unpackAddress(bytes: Uint8Array, position: number): number | bigint {
  const low = getBits(bytes, position, 32);
  const high = getBits(bytes, position + 32, 32);
  if (high === 0) return low;
  return high < 2 ** 21 ? high * TWO_TO_32 + low : (BigInt(high) << 32n) | BigInt(low);
}

function putBits(bytes: Uint8Array, position: number, bits: number, code: number): void {
  for (let done = 0; done < bits; done += 8 - ((position + done) & 7)) {
    bytes[(position + done) >>> 3] |= (code >>> done) << ((position + done) & 7);
  }
}

export function getBits(bytes: Uint8Array, position: number, bits: number): number {
  let code = 0;
  for (let done = 0; done < bits; done += 8 - ((position + done) & 7)) {
    code |= (bytes[(position + done) >>> 3] >>> ((position + done) & 7)) << done;
  }
  return (code & (-1 >>> (32 - bits))) >>> 0;
}
