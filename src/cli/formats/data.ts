// What the decoders return. Nothing in this folder but png.ts needs Node, so a page can use it too.
import { type ArrayType, type TypedArray, bytesOf } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { counted, formatCount, malformed } from "./wording.js";

/** Bytes that say nothing about their type. */
export interface Bytes {
  kind: "bytes";
  bytes: Uint8Array;
}

export interface Numbers {
  kind: "numbers";
  /** In row-major order. */
  values: TypedArray;
  shape: readonly number[];
  /** Whether the file declares the type of `values`, or is text with whole numbers only, or with decimals. */
  notation: "typed" | "whole" | "decimal";
  /** The line of a table's first values, if rows above it were taken for names. */
  firstLine?: number;
}

export interface Sound {
  kind: "sound";
  /** Full scale is -1 to 1. Channels are interleaved. */
  samples: Float32Array;
  channels: number;
  sampleRate: number;
}

export interface Picture {
  kind: "picture";
  /** Red, green, blue and alpha, from 0 to 255, row by row. */
  pixels: Uint8Array;
  width: number;
  height: number;
}

export type Data = Bytes | Numbers | Sound | Picture;

export const ARRAY_TYPES = {
  bool: Uint8Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
} satisfies Record<string, ArrayType>;

export type NumberType = keyof typeof ARRAY_TYPES;

export const LIMITS = {
  /** Values in one input or output, all frames together. */
  values: 2 ** 28,
  /** The same in CSV and JSON, where each value costs a string. */
  textValues: 10_000_000,
  textBytes: 2 ** 28,
  lines: 1_000_000,
  pixels: 50_000_000,
  dimensions: 8,
};

export function checkLimit(count: number, limit: number, noun: string): void {
  if (count <= limit) return;
  throw new XannError("LIMIT_EXCEEDED", `${counted(count, noun)} are more than the limit of ${formatCount(limit)}`);
}

/** A copy of little-endian `bytes` as numbers. */
export function fromBytes(type: NumberType, bytes: Uint8Array): TypedArray {
  const arrayType: ArrayType = ARRAY_TYPES[type];
  const length = bytes.length / arrayType.BYTES_PER_ELEMENT;
  if (!Number.isInteger(length)) malformed(`${counted(bytes.length, "byte")} cannot hold whole ${type} values`);
  checkLimit(length, LIMITS.values, "value");
  const values = new arrayType(length);
  bytesOf(values).set(bytes);
  return values;
}

/** The least and the greatest value of an integer type. */
export function rangeOfType(type: NumberType): [number, number] {
  if (type === "bool") return [0, 1];
  const bits = 8 * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  return type.startsWith("u") ? [0, 2 ** bits - 1] : [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1];
}

export function countWhere(values: TypedArray, test: (value: number) => boolean): number {
  let count = 0;
  for (let index = 0; index < values.length; index++) if (test(Number(values[index]))) count++;
  return count;
}

/** `values` in another type. The caller has checked that they fit. */
export function convert(values: TypedArray, type: NumberType): TypedArray {
  const result = new (ARRAY_TYPES[type] as ArrayType)(values.length);
  const cast = type.endsWith("int64") ? BigInt : Number;
  for (let index = 0; index < values.length; index++) result[index] = cast(values[index]);
  return result;
}

/** Whether `bytes` has these ASCII or Latin-1 characters at `offset`. */
export function hasMark(bytes: Uint8Array, mark: string, offset = 0): boolean {
  let matched = 0;
  while (matched < mark.length && bytes[offset + matched] === mark.charCodeAt(matched)) matched++;
  return matched === mark.length;
}
