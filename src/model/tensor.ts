import { arrayTypeOf, type ArrayType } from "../runtime/arrays.js";
import { printable } from "../runtime/errors.js";
import { ElementType } from "../runtime/generated/abi.js";
import type { Heap } from "../runtime/heap.js";

/** The element types of a model. A `"bool"` is a byte of a `Uint8Array`. */
export type TensorType = "int8" | "uint8" | "int16" | "int32" | "int64" | "float32" | "bool";

/** The elements of a tensor, last dimension innermost. */
export type TensorData = Int8Array | Uint8Array | Int16Array | Int32Array | BigInt64Array | Float32Array;

/** An input or output. An integer `q` stands for `scale * (q - zeroPoint)`; `scale` is 0 if it is not quantized. */
export interface TensorInfo {
  readonly name: string;
  readonly type: TensorType;
  readonly shape: readonly number[];
  readonly scale: number;
  readonly zeroPoint: number;
}

/** Heap memory whose place is chosen after all operators are prepared: read `address` in the step, not before. */
export interface Slot {
  address: number;
}

/** A tensor of the file. Operators are handed only those whose `type` really is a `TensorType`. */
export interface Tensor extends TensorInfo, Slot {
  readonly index: number;
  readonly elementType: ElementType;
  readonly elementBytes: number;
  shape: readonly number[];
  /** The shape with -1 for each dimension that follows from the inputs. */
  readonly signature: readonly number[];
  count: number;
  byteLength: number;
  /** One for all elements, one for each index of `quantizedDimension`, or none. `scale` is the first. */
  readonly scales: Float32Array;
  /** Whether any zero point is not 0. `zeroPoint` is the first. */
  readonly hasZeroPoints: boolean;
  readonly quantizedDimension: number;
  /** Whether it keeps its value from run to run. */
  readonly isVariable: boolean;
  /** The bytes of a constant, which may be unaligned. */
  data: Uint8Array | null;
  /** The bytes of an int4 constant, each with two elements. Only as weights is it supported. */
  readonly nibbles: Uint8Array | null;
  /** What about it is not implemented, such as "is sparse". */
  readonly unsupported: string | null;
}

export interface Constant extends Tensor {
  data: Uint8Array;
}

export const ALL_TYPES: readonly TensorType[] = ["int8", "uint8", "int16", "int32", "int64", "float32", "bool"];

export function elementTypeNamed(type: TensorType): ElementType {
  return type === "bool" ? ElementType.Uint8 : ALL_TYPES.indexOf(type);
}

export function arrayTypeNamed(type: TensorType): ArrayType<TensorData> {
  return arrayTypeOf(elementTypeNamed(type)) as ArrayType<TensorData>;
}

export function bytesIn(tensors: readonly Tensor[]): number {
  return tensors.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((size, axis) => size === b[axis]);
}

/** Whether two shapes differ in dimensions of size 1 at most. */
export function sameSqueezedShape(a: readonly number[], b: readonly number[]): boolean {
  const squeeze = (shape: readonly number[]): number[] => shape.filter((size) => size !== 1);
  return sameShape(squeeze(a), squeeze(b));
}

export function sameQuantization(a: Tensor, b: Tensor): boolean {
  return a.scale === b.scale && a.zeroPoint === b.zeroPoint;
}

export function isConstant(tensor: Tensor): tensor is Constant {
  return tensor.data !== null;
}

/** A copy of a constant's elements. */
export function valuesOf({ type, data, count }: Constant): TensorData {
  return new (arrayTypeNamed(type))(data.slice().buffer, 0, count) as TensorData;
}

/** The elements of a tensor that has its address, in place. */
export function viewOf(heap: Heap, { type, address, count }: Tensor): TensorData {
  return heap.view(arrayTypeNamed(type), address, count);
}

/** `target.set(source)`, for two arrays that are known to have one type. */
export function copyElements(target: TensorData, source: TensorData): void {
  (target as Int8Array).set(source as Int8Array);
}

export function formatShape(shape: readonly number[]): string {
  return `[${shape.join(", ")}]`;
}

/** How messages name a tensor. */
export function labelOf({ index, name }: Pick<Tensor, "index" | "name">): string {
  return name ? `tensor ${index} ("${printable(name.slice(0, 80))}")` : `tensor ${index}`;
}

export function infoOf({ name, type, shape, scale, zeroPoint }: Tensor): TensorInfo {
  return Object.freeze({ name: printable(name), type, shape: Object.freeze([...shape]), scale, zeroPoint });
}
