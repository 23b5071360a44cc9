import { elementCount } from "../../kernels/shape.js";
import { bytesOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";

/** Where the elements of a buffer, which are dense in a file, lie in the memory that the kernel sees. */
export interface Layout {
  /** The number of elements in the file, and in memory. */
  readonly length: number;
  readonly span: number;
  at(index: number): number;
}

export function dense(...dimensions: number[]): Layout {
  const length = elementCount(dimensions);
  return { length, span: length, at: (index) => index };
}

/** Rows lie `stride` apart, and their elements `step`. What lies between is zero. */
export function padded(rows: number, columns: number, stride: number, step: number = 1): Layout {
  return {
    length: rows * columns,
    span: rows * stride,
    at: (index) => Math.floor(index / columns) * stride + (index % columns) * step,
  };
}

/** `rows` x `columns` in the file, and `columns` x `rows` in memory. */
export function transposed(rows: number, columns: number): Layout {
  return { ...dense(rows, columns), at: (index) => (index % columns) * rows + Math.floor(index / columns) };
}

/** From a file's bytes, which need not be aligned, into memory. */
export function scatter(bytes: Uint8Array, type: ArrayType, layout: Layout, memory: TypedArray): void {
  const values = new type(layout.length);
  bytesOf(values).set(bytes);
  for (let i = 0; i < values.length; i++) memory[layout.at(i)] = values[i];
}

/** From memory into a file's bytes. */
export function gather(memory: TypedArray, type: ArrayType, layout: Layout): Uint8Array {
  const values = new type(layout.length);
  for (let i = 0; i < values.length; i++) values[i] = memory[layout.at(i)];
  return bytesOf(values);
}
