import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { vectorCube } from "../../../src/kernels/engine/description.js";
import { prepareOutputStage } from "../../../src/kernels/engine/index.js";
import { arrayTypeOf, highestOf, lowestOf } from "../../../src/runtime/arrays.js";
import { ElementType } from "../../../src/runtime/generated/abi.js";
import { runtimeOf } from "../../../src/runtime/runtime.js";
import { Arena, storeIntegers } from "../../../src/runtime/space.js";
import { clamp, requantize } from "../../reference/arithmetic.js";
import { ROUNDINGS, instances } from "../../support/instances.js";

const INT32 = [-(2 ** 31), 2 ** 31 - 1] as const;

/** The sums on both sides of each step of the result, where an estimate would err first, and the ends of the type. */
function sumsBesideSteps(multiplier: number, shift: number, isDouble: boolean): number[] {
  const scale = Math.max(multiplier, 1) * 2 ** (shift - 31);
  const early = isDouble && shift < 0 ? 2 ** (shift - 1) : 0;
  const sums = [...INT32, -1, 0, 1];
  for (let result = -257; result <= 257; result++) {
    const step = Math.floor((result - 0.5 - (result > 0 ? early : -early)) / scale);
    sums.push(clamp(step, ...INT32), clamp(step + 1, ...INT32));
  }
  return sums;
}

describe.each(ROUNDINGS)("requantizing to 8 bits, rounding %s", (rounding) => {
  const runtime = runtimeOf(instances[rounding]);

  function check(type: ElementType, multiplier: number, shift: number, zeroIndex: number, isRelu: boolean) {
    const zeroPoint = lowestOf(type) + zeroIndex;
    const [min, max] = [isRelu ? zeroPoint : lowestOf(type), highestOf(type)];
    const sums = sumsBesideSteps(multiplier, shift, rounding === "double");
    // Each sum has a group of 16 to itself, so that no neighbour's doubt can hide its error.
    const spaced = sums.flatMap((sum) => [sum, ...Array(15).fill(0)]);
    const space = new Arena(runtime);
    const terms = { multipliers: storeIntegers(space, [multiplier]), shifts: storeIntegers(space, [shift]) };
    const stage = {
      kind: "quantized",
      sumBits: 32,
      bias: null,
      ...terms,
      perChannel: false,
      zeroPoint,
      min,
      max,
    } as const;
    const task = prepareOutputStage(space, ElementType.Int32, vectorCube(type, 1, spaced.length), stage);
    const output = space.reserve(spaced.length);
    task.run(output, storeIntegers(space, spaced), space.reserve(task.scratchBytes));
    const results = runtime.heap.view(arrayTypeOf(type), output, spaced.length);
    const expected = (sum: number) => clamp(requantize(sum, multiplier, shift, rounding) + zeroPoint, min, max);
    const wrong = sums.filter((sum, index) => results[16 * index] !== expected(sum));
    space.release();
    expect(wrong).toEqual([]);
  }

  test("is exact beside every step, for every shift", () => {
    const multipliers = fc.oneof(
      fc.constantFrom(0, 1, 2 ** 30, 2 ** 31 - 1),
      fc.integer({ min: 2 ** 30, max: 2 ** 31 - 1 }),
    );
    const zeros = fc.oneof(fc.constantFrom(0, 255), fc.nat(255));
    const types = fc.constantFrom(ElementType.Int8, ElementType.Uint8);
    for (let shift = -31; shift <= 2; shift++) {
      const property = fc.property(types, multipliers, zeros, fc.boolean(), (type, multiplier, zero, isRelu) =>
        check(type, multiplier, shift, zero, isRelu),
      );
      fc.assert(property, { numRuns: 6, seed: fc.readConfigureGlobal().seed! + shift });
    }
  });
});
