import { describe, it } from "vitest";
import { expectSame } from "../basic/cases.js";
import { expectAccurate, floatSweep, outputOf } from "./cases.js";

const { fround } = Math;
const HALVES = Array.from({ length: 21 }, (_, i) => (i - 10) / 2);
const input = Float32Array.from([...floatSweep(), 0, -0, Infinity, -Infinity, NaN, ...HALVES, 8388607.5, 0.49999997]);

function roundToEven(x: number): number {
  const nearest = Math.round(x);
  const result = Math.abs(x % 1) === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
  return result === 0 ? 0 * x : result;
}

describe("float functions", () => {
  it.each([
    ["floor", Math.floor],
    ["ceil", Math.ceil],
    ["round", roundToEven],
    ["abs", Math.abs],
    ["neg", (x) => -x],
    ["square", (x) => x * x],
    ["sqrt", Math.sqrt],
    ["rsqrt", (x) => 1 / fround(Math.sqrt(x))],
  ])("%s is exact, with the sign of zero", (name, exact) => {
    expectSame(outputOf(`elm_${name}_f32_f32`, Float32Array, input), input.map(exact));
  });

  it.each([
    ["elm_sine", 1, Math.sin],
    ["elm_cosine", 1, Math.cos],
    ["elm_logn", 2, Math.log],
    ["vec_sigmoid", 3, (x) => 1 / (1 + Math.exp(-x))],
    ["vec_tanh", 3, Math.tanh],
  ])("%s is within %i units in the last place over the whole range", (name, units, real) => {
    expectAccurate(outputOf(`${name}_f32_f32`, Float32Array, input), input, real, units);
  });

  it("keeps the precision of sine and cosine beside their zeros", () => {
    const quarterTurns = Array.from({ length: 3000 }, (_, i) => (Math.ceil(1.02 ** i) * Math.PI) / 2);
    // The first three lie unusually close to a multiple of pi / 2.
    const angles = Float32Array.from([16367173 * 2 ** 72, 10741887 * 2 ** 11, 252.898208618, ...quarterTurns]);
    expectAccurate(outputOf("elm_sine_f32_f32", Float32Array, angles), angles, Math.sin, 1);
    expectAccurate(outputOf("elm_cosine_f32_f32", Float32Array, angles), angles, Math.cos, 1);
  });

  it("gives an element the same bits at every length and place", () => {
    const angles = Float32Array.from({ length: 19 }, (_, i) => (i % 3 ? i : 1e9 * i));
    const want = outputOf("elm_sine_f32_f32", Float32Array, angles);
    for (let start = 0; start < angles.length; start++) {
      expectSame(outputOf("elm_sine_f32_f32", Float32Array, angles.subarray(start)), want.subarray(start));
    }
  });
});
