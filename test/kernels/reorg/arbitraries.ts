import fc from "fast-check";
import { countOf, type Grid } from "../../reference/reorg.js";
import { between } from "../../support/arbitraries.js";

export const eachOf = <T, U>(items: T[], arbitrary: (item: T, i: number) => fc.Arbitrary<U>) =>
  fc.tuple(...items.map(arbitrary));

/** Below, at and above the sides of the transposed blocks and the lengths of the vector loops. */
const sizes = fc.oneof(between(1, 5), fc.constantFrom(7, 8, 9, 15, 16, 17, 33, 64, 81));

/** Axes that would take a shape past `most` elements become short. */
export function shapes(minRank: number, maxRank: number, most = 1500) {
  return fc
    .array(sizes, { minLength: minRank, maxLength: maxRank, size: "max" })
    .map((wanted) => wanted.reduceRight((shape, size) => [size * countOf(shape) > most ? 1 : size, ...shape], []));
}

export function margins(shape: number[], most: (size: number) => number = () => 3) {
  const margin = (size: number) => fc.oneof(fc.constant(0), between(0, most(size)));
  return eachOf(shape, (size) => fc.tuple(margin(size), margin(size)));
}

/** Elements that differ in every byte from those near them, so that a misplaced byte shows. */
export function scrambled(type, shape: number[], seed = 0): Grid {
  const hash = (i: number) => Math.imul((i + seed + 1) ^ ((i + seed) >> 5), 0x9e3779b1);
  const element = (_, i: number) => {
    if (type === BigInt64Array) return BigInt(hash(i)) * 0x100000001n;
    return type === Float32Array ? hash(i) / 2 ** 24 : hash(i) >> (32 - 8 * type.BYTES_PER_ELEMENT);
  };
  return { shape, values: [...type.from({ length: countOf(shape) }, element)] };
}
