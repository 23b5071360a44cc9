// The C prototypes of the kernels, for calling them by name.
import api from "../../golden/api.json" with { type: "json" };
import type { NN } from "../nn.js";
import type { ArrayType } from "../runtime/arrays.js";

export interface Parameter {
  readonly name: string;
  /** An element type such as "i16" or "void", with a "*" for an array and two for an array of arrays. */
  readonly type: string;
  /** Absent for what the kernel only reads. */
  readonly dir?: string;
  readonly nullable?: boolean;
}

export interface Prototype {
  readonly name: string;
  readonly family: string;
  readonly args: readonly Parameter[];
}

export const PROTOTYPES: readonly Prototype[] = api;

export const ARRAY_TYPES: Readonly<Record<string, ArrayType>> = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  i32: Int32Array,
  i64: BigInt64Array,
  f32: Float32Array,
};

export function findPrototype(name: unknown): Prototype | undefined {
  // The logical kernels may be spelled without the type of their result.
  return PROTOTYPES.find((known) => name === known.name || name === known.name.replace(/(?<=bool)_bool$/, ""));
}

/** The array that a pointer stands for, or undefined if any will do. */
export function pointeeOf({ type }: Parameter): ArrayType | undefined {
  return ARRAY_TYPES[type.replaceAll("*", "")];
}

export function isOutput({ dir }: Parameter): boolean {
  return dir === "out" || dir === "inout";
}

export function isSizeQuery({ args }: Prototype): boolean {
  return !args.some(isOutput);
}

export function functionOf(nn: NN, name: string): (...args: unknown[]) => number {
  return (nn as unknown as Record<string, (...args: unknown[]) => number>)[name];
}
