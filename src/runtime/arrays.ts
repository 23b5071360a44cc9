import type { ElementType } from "./generated/abi.js";

/** Any typed array. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** The constructor of a typed array, such as `Int8Array`. */
export interface ArrayType<T extends TypedArray = TypedArray> {
  new (length: number): TypedArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
  readonly prototype: T;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

const ELEMENT_TYPES: readonly ArrayType[] = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Int32Array,
  BigInt64Array,
  Float32Array,
];

const ELEMENT_BYTES = [1, 1, 2, 4, 8, 4];
const LOWEST = [-128, 0, -32768, -2147483648, -2147483648, -2147483648];
const HIGHEST = [127, 255, 32767, 2147483647, 2147483647, 2147483647];

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && "length" in value;
}

/** Also true of an array from another realm, such as a frame or a test runner's sandbox. */
export function isArrayOf<T extends TypedArray>(type: ArrayType<T>, value: unknown): value is T {
  return isTypedArray(value) && value[Symbol.toStringTag] === type.name;
}

/** How wasm names the elements of `type`. */
export function elementTypeOf(type: ArrayType): ElementType {
  return ELEMENT_TYPES.indexOf(type);
}

export function arrayTypeOf(type: ElementType): ArrayType {
  return ELEMENT_TYPES[type];
}

export function elementBytes(type: ElementType): number {
  return ELEMENT_BYTES[type];
}

/** The least value of an integer type. Wider types get that of Int32. */
export function lowestOf(type: ElementType): number {
  return LOWEST[type];
}

/** The greatest value of an integer type. Wider types get that of Int32. */
export function highestOf(type: ElementType): number {
  return HIGHEST[type];
}

/** The first `byteLength` bytes behind an array, not copied. */
export function bytesOf(array: ArrayBufferView, byteLength: number = array.byteLength): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, byteLength);
}
