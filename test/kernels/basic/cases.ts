// Random arguments for the basic kernels.
import fc from "fast-check";
import { expect } from "vitest";
import { RandomData } from "../../../src/runtime/random.js";
import type { Quantization } from "../../reference/elementwise.js";
import { countOf } from "../../reference/reorg.js";
import { ROUNDINGS } from "../../support/instances.js";

export const INT8 = { array: Int8Array, name: "asym8s", min: -128, max: 127 };
export const UINT8 = { array: Uint8Array, name: "asym8u", min: 0, max: 255 };
export const INT16 = { array: Int16Array, name: "asym16s", min: -32768, max: 32767 };
export const INT32 = { array: Int32Array, name: "asym32s", min: -(2 ** 31), max: 2 ** 31 - 1 };
export type IntegerType = typeof INT8 | typeof UINT8 | typeof INT16 | typeof INT32;

export const rounding = fc.constantFrom(...ROUNDINGS);

/** Every remainder of every vector width, over several vectors. */
export const length = fc.integer({ min: 1, max: 67 });

/** Powers of two make ties. */
export const multiplier = fc.oneof(
  fc.constantFrom(2 ** 30, 2 ** 31 - 1, 3 * 2 ** 29),
  fc.noBias(fc.integer({ min: 2 ** 30, max: 2 ** 31 - 1 })),
);

/** Fills arrays from a seed, which is much quicker than an arbitrary for each element. Some get only extreme values. */
export const filler = fc.tuple(fc.integer(), fc.constantFrom(0.1, 0.1, 1)).map(([seed, extremes]) => {
  const { next, integer } = new RandomData(seed);
  return ({ array, min, max }: IntegerType, count: number) => {
    const value = () => (next() < extremes ? (next() < 0.5 ? min : max) : integer(min, max));
    return new array(count).map(value) as Int8Array;
  };
});

/** Sizes on both sides of a vector, of a band of rows, of a long row and of a stage. */
export function shape(minLength: number, maxLength: number, mostElements = 3000) {
  const size = fc.constantFrom(1, 2, 3, 5, 15, 16, 17, 33, 129, 255, 257, 1025);
  return fc.array(size, { minLength, maxLength }).map((sizes) => {
    let room = mostElements;
    const fitting = sizes.map((size) => {
      const kept = size <= room ? size : Math.min(room, 1 + (size % 3));
      room = Math.floor(room / kept);
      return kept;
    });
    return countOf(fitting) % 2 ? fitting : fitting.reverse();
  });
}

/** An output's shape, and two that broadcast to it. */
export const broadcastShapes = fc
  .tuple(shape(4, 4), fc.array(fc.constantFrom(-1, 0, 1), { minLength: 4, maxLength: 4 }))
  .map(([sizes, repeated]) => [
    sizes,
    ...[0, 1].map((input) => sizes.map((size, axis) => (repeated[axis] === input ? 1 : size))),
  ]);

type Range = [min: number, max: number];

export function quantization(type: IntegerType, leftShifts: Range, inputShifts: Range, outputShifts: Range) {
  const within = ([min, max]: Range) => fc.integer({ min, max });
  const element = within([type.min, type.max]);
  const input = fc.record({ bias: element.map((zeroPoint) => 0 - zeroPoint), shift: within(inputShifts), multiplier });
  const limits = fc.oneof(
    { weight: 3, arbitrary: fc.constant([type.min, type.max]) },
    { weight: 1, arbitrary: fc.tuple(element, element).map((pair) => pair.sort((a, b) => a - b)) },
  );
  const output = fc
    .tuple(fc.record({ zeroPoint: element, shift: within(outputShifts), multiplier }), limits)
    .map(([scaling, [min, max]]) => ({ ...scaling, min, max }));
  // TFLM is undefined where a shifted input leaves 32 bits.
  const headroom = 31 - 8 * type.array.BYTES_PER_ELEMENT;
  return fc
    .record<Quantization>({ first: input, second: input, leftShift: within(leftShifts), output })
    .map((scales) => {
      const leftShift = Math.min(scales.leftShift, headroom);
      const [first, second] = [scales.first, scales.second].map((input) => ({
        ...input,
        shift: Math.min(input.shift, headroom - leftShift),
      }));
      return { ...scales, first, second, leftShift };
    });
}

/** The arguments of an arithmetic kernel, in its order. With `shapes` they are those of the broadcast form. */
export function argumentsOf(name: string, scales: Quantization, [out, a, b]: Int8Array[], shapes?: number[][]) {
  const { output, first, second, leftShift } = scales;
  const input = ({ bias, shift, multiplier }) => (name === "mul" ? [bias] : [bias, shift, multiplier]);
  const tensor = (array, index) => (shapes ? [array, shapes[index]] : [array]);
  return [
    ...[...tensor(out, 0), output.zeroPoint, output.shift, output.multiplier, output.min, output.max],
    ...[...tensor(a, 1), ...input(first), ...tensor(b, 2), ...input(second)],
    ...(name === "mul" ? [] : [leftShift]),
    ...(shapes ? [] : [out.length]),
  ];
}

/** Quicker than `toEqual` on long arrays, and names the first difference. */
export function expectSame(got: ArrayLike<number>, want: ArrayLike<number>): void {
  let i = 0;
  while (i < want.length && Object.is(got[i], want[i])) i++;
  expect([got.length, got[i]], `element ${i}`).toEqual([want.length, want[i]]);
}
