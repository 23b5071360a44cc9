import type { TypedArray } from "./arrays.js";

export type Range = readonly [lowest: number, highest: number];

/** -1..1 for floats, and otherwise all that the type holds, up to 32 bits. */
export function naturalRange(array: TypedArray): Range {
  if (array instanceof Float32Array || array instanceof Float64Array) return [-1, 1];
  const count = 2 ** Math.min(8 * array.BYTES_PER_ELEMENT, 32);
  return array[Symbol.toStringTag].includes("Uint") ? [0, count - 1] : [-count / 2, count / 2 - 1];
}

/** Made-up data that is the same for one seed, on every run and every engine. */
export class RandomData {
  private state: number;

  constructor(seed: number = 0) {
    // The product sets neighbouring seeds far apart. A state of 0 would never change.
    this.state = Math.imul(seed, 0x9e3779b1) ^ 0x2545f491 || 1;
  }

  /** A number from 0 to just under 1, by Marsaglia's xorshift. */
  readonly next = (): number => {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  };

  readonly integer = (lowest: number, highest: number): number =>
    lowest + Math.floor(this.next() * (highest - lowest + 1));

  fill<T extends TypedArray>(array: T, [lowest, highest]: Range = naturalRange(array)): T {
    const isFloat = array instanceof Float32Array || array instanceof Float64Array;
    const isBig = array instanceof BigInt64Array;
    for (let i = 0; i < array.length; i++) {
      const value = isFloat ? lowest + this.next() * (highest - lowest) : this.integer(lowest, highest);
      array[i] = isBig ? BigInt(value) : value;
    }
    return array;
  }
}
