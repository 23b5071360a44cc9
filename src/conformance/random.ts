import type { TypedArray } from "../runtime/arrays.js";

export type Range = readonly [lowest: number, highest: number];

/** -1..1 for floats, and otherwise all that the type holds, up to 32 bits. */
export function naturalRange(array: TypedArray): Range {
  if (array instanceof Float32Array || array instanceof Float64Array) return [-1, 1];
  const count = 2 ** Math.min(8 * array.BYTES_PER_ELEMENT, 32);
  return array[Symbol.toStringTag].includes("Uint") ? [0, count - 1] : [-count / 2, count / 2 - 1];
}

/** Test data that is the same on every run and every engine. */
export class RandomData {
  private state = 0x2545f491;

  fill<T extends TypedArray>(array: T, [lowest, highest]: Range = naturalRange(array)): T {
    const isFloat = array instanceof Float32Array || array instanceof Float64Array;
    for (let i = 0; i < array.length; i++) {
      const value =
        lowest + (isFloat ? this.next() * (highest - lowest) : Math.floor(this.next() * (highest - lowest + 1)));
      array[i] = array instanceof BigInt64Array ? BigInt(value) : value;
    }
    return array;
  }

  /** Marsaglia's xorshift, scaled to 0..1. */
  private next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }
}
