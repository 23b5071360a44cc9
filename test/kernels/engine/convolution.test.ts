import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Method, Plan, Product } from "../../../src/runtime/generated/abi.js";
import { between } from "../../support/arbitraries.js";
import { ROUNDINGS, instances } from "../../support/instances.js";
import { ARITHMETICS, anyValues, runLayer, type Layer } from "./harness.js";

const anyArithmetic = fc.constantFrom(...(Object.keys(ARITHMETICS) as Layer["arithmetic"][]));
const far = fc.constantFrom(1000, 2 ** 30, 2 ** 31 - 1);
const mostly = (near: fc.Arbitrary<number>) => fc.oneof({ arbitrary: near, weight: 15 }, { arbitrary: far, weight: 1 });
const anyAxis = fc.record({
  taps: between(1, 4),
  step: mostly(fc.constantFrom(1, 1, 2, 3, 5)),
  dilation: mostly(fc.constantFrom(1, 1, 1, 2, 4)),
  padding: mostly(between(-1, 3)),
});
const threeTaps = (step: fc.Arbitrary<number>, padding: fc.Arbitrary<number>) =>
  fc.record({ taps: fc.constant(3), step, dilation: fc.constant(1), padding });
const POINT = { taps: 1, step: 1, dilation: 1, padding: 0 };
const common = { values: anyValues, seed: fc.integer(), planarWeights: fc.boolean(), planarOutput: fc.boolean() };

afterEach(() => vi.restoreAllMocks());

describe.each(ROUNDINGS)("the convolution engine, rounding %s", (rounding) => {
  const nn = instances[rounding];

  /** Returns the method that ran. */
  function check(layer: Layer) {
    const plans = vi.spyOn(Plan, "write");
    const { actual, expected, keptToScratch } = runLayer(nn, layer);
    const wrong = expected.findIndex((value, index) => value !== actual[index]);
    expect(wrong, `got ${actual[wrong]}, not ${expected[wrong]}`).toBe(-1);
    expect(keptToScratch).toBe(true);
    return plans.mock.lastCall![2].method;
  }

  test("standard and depthwise, for any window, layout and arithmetic", () => {
    const layers = fc.record({
      ...common,
      arithmetic: anyArithmetic,
      depthwise: fc.boolean(),
      input: fc.tuple(between(1, 7), between(1, 9), between(1, 19)),
      output: fc.tuple(between(1, 5), between(1, 7), between(1, 26)),
      rows: anyAxis,
      columns: anyAxis,
      planarInput: fc.boolean(),
    });
    const property = fc.property(layers, (layer) => {
      const [height, width, filters] = layer.output;
      check({ ...layer, output: [height, width, layer.depthwise ? layer.input[2] * (1 + (filters % 3)) : filters] });
    });
    fc.assert(property, { numRuns: 600 });
  });

  test("1x1, in many parts and with depths that overflow 32 bits", () => {
    const sizes = fc.oneof(
      fc.tuple(between(1, 30), between(1, 30), between(1, 9), between(1, 40)),
      fc.tuple(between(1, 3), between(1, 5), between(250, 1100), between(1, 17)),
    );
    const layers = fc.record({ ...common, arithmetic: anyArithmetic, planarInput: fc.boolean() });
    const property = fc.property(layers, sizes, (layer, [height, width, depth, filters]) => {
      const shapes = { input: [height, width, depth], output: [height, width, filters], rows: POINT, columns: POINT };
      check({ ...layer, ...shapes, depthwise: false } as Layer);
    });
    fc.assert(property, { numRuns: 60 });
  });

  test.each(["any", "extreme", "largest"] as const)("a large matrix times a vector, on %s values", (values) => {
    const products = vi.spyOn(Product, "write");
    const shapes = { input: [1, 1, 5003], output: [1, 1, 107], rows: POINT, columns: POINT };
    check({ ...shapes, arithmetic: "int8", depthwise: false, values, seed: 3 } as Layer);
    expect(products.mock.lastCall![2].isCompact).toBe(nn.simd === "standard" ? 1 : 0);
  });

  test("Winograd's method", () => {
    const axis = threeTaps(fc.constant(1), between(0, 2));
    const layers = fc.record({
      ...common,
      arithmetic: fc.constantFrom("int8", "int8WithWeightBias", "uint8", "int8Sums"),
      depthwise: fc.constant(false),
      input: fc.tuple(between(2, 6), between(2, 70), between(8, 18)),
      // The wider ones take several parts a row.
      output: fc.tuple(between(4, 5), fc.oneof(between(4, 9), between(60, 70)), between(8, 26)),
      rows: axis,
      columns: axis,
    });
    const property = fc.property(layers, (layer) => {
      const inBytes = nn.simd === "relaxed" && layer.arithmetic.startsWith("int8");
      expect(check(layer as Layer)).toBeOneOf(inBytes ? [Method.Standard, Method.Winograd] : [Method.Winograd]);
    });
    fc.assert(property, { numRuns: 24 });
  });

  test.each([
    ["int8", 1827, nn.simd === "relaxed" ? Method.Standard : Method.Winograd],
    ["int8", 1828, Method.Standard],
    ["uint8", 917, Method.Winograd],
    ["uint8", 918, Method.Standard],
  ] as const)("Winograd's bound: the largest %s sums over %i channels", (arithmetic, channels, method) => {
    const axis = { ...POINT, taps: 3 };
    const shapes = { input: [6, 6, channels], output: [4, 4, 8], rows: axis, columns: axis };
    expect(check({ ...shapes, arithmetic, depthwise: false, values: "largest", seed: 1 } as Layer)).toBe(method);
  });

  test("the sliding 3x3 depthwise", () => {
    const axis = fc.tuple(threeTaps(between(1, 2), between(0, 1)), between(1, 12), between(-1, 1));
    const inputsFor = ([{ step, padding }, outputs, overhang]) => (outputs - 1) * step + 3 - padding - overhang;
    const layers = fc.record({ ...common, arithmetic: fc.constantFrom("int8", "int8WithWeightBias", "int8Sums") });
    const property = fc.property(layers, axis, axis, between(8, 70), (layer, rows, columns, channels) => {
      const input = [inputsFor(rows), inputsFor(columns), channels];
      const shapes = { input, output: [rows[1], columns[1], channels], rows: rows[0], columns: columns[0] };
      expect(check({ ...layer, ...shapes, depthwise: true } as Layer)).toBe(Method.Depthwise3x3);
    });
    fc.assert(property, { numRuns: 120 });
  });
});
