import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { NN } from "xann";
import { average, maximum, roundedAverage, windows, type PoolAxis, type PoolShape } from "../reference/pool.js";
import { instances, strictInstance } from "../support/instances.js";
import { largestError } from "./activation/cases.js";
import { INT16, INT8, UINT8, expectSame, filler } from "./basic/cases.js";

const HUGE = 2 ** 31 - 1;
const FLOAT_LOWEST = Math.fround(-3.4028235e38);
const INTEGER_KERNELS = [
  { suffix: "8", type: INT8 },
  { suffix: "asym8u", type: UINT8 },
  { suffix: "16", type: INT16 },
];

const smallOrHuge = (min: number, max: number) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.noBias(fc.integer({ min, max })) },
    { weight: 1, arbitrary: fc.constantFrom(HUGE, HUGE - 2, 2 ** 30) },
  );

const axis = fc.record<PoolAxis>({
  size: fc.noBias(fc.integer({ min: 1, max: 9 })),
  taps: smallOrHuge(1, 5),
  step: smallOrHuge(1, 4),
  padding: smallOrHuge(0, 3),
  outputs: fc.noBias(fc.integer({ min: 1, max: 5 })),
});

const shapes = fc.record<PoolShape>({
  rows: axis,
  columns: axis,
  channels: fc.constantFrom(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33),
  planar: fc.boolean(),
});

const countOf = ({ rows, columns, channels }: PoolShape) => rows.size * columns.size * channels;

/** One window over the whole input. */
function globalShape(height: number, width: number, channels: number): PoolShape {
  const whole = (size) => ({ size, taps: size, step: 1, padding: 0, outputs: 1 });
  return { rows: whole(height), columns: whole(width), channels, planar: false };
}

function call(nn: NN, name: string, input, { rows, columns, channels, planar }: PoolShape) {
  const output = new input.constructor(rows.outputs * columns.outputs * channels);
  const status = nn[`xa_nn_${name}`](
    ...[output, input, rows.size, columns.size, channels, rows.taps, columns.taps, columns.step, rows.step],
    ...[columns.padding, rows.padding, rows.outputs, columns.outputs, +planar, +planar, new Uint8Array(16)],
  );
  return { status, output };
}

function pooled(name: string, input, shape: PoolShape) {
  const { status, output } = call(instances.double, name, input, shape);
  expect(status, instances.double.lastError ?? "").toBe(0);
  return output;
}

describe.each(INTEGER_KERNELS)("pooling of $type.name", ({ suffix, type }) => {
  it("follows the definition in any geometry", () => {
    fc.assert(
      fc.property(shapes, filler, (shape, fill) => {
        const input = fill(type, countOf(shape));
        const lists = windows(input, shape);
        expectSame(pooled(`avgpool_${suffix}`, input, shape), lists.map(roundedAverage));
        expectSame(
          pooled(`maxpool_${suffix}`, input, shape),
          lists.map((list) => maximum(list, type.min)),
        );
      }),
      { numRuns: 200 },
    );
  });

  // These lie on both sides of the limits of 16-bit sums, of exact floats and of 32-bit sums.
  it.each([
    [2, 128],
    [2, 129],
    [2, 300],
    [510, 1],
    [512, 1],
    [4096, 1],
    [512, 128],
    [1100, 128],
  ])("averages a window of %i by %i extremes exactly, at and beside a tie", (height, width) => {
    const count = height * width;
    const columns = [
      [type.max, -1, count / 2],
      [type.max, -1, count / 2 + 1],
      [type.min, 1, count / 2],
      [type.min, 1, count / 2 - 1],
    ];
    const input = new type.array(4 * count).map((_, i) => {
      const [extreme, change, changed] = columns[i % 4];
      return i >> 2 < changed ? extreme + change : extreme;
    });
    const want = [type.max, type.max - 1, type.min < 0 ? type.min : 1, type.min];
    expectSame(pooled(`avgpool_${suffix}`, input, globalShape(height, width, 4)), want);
  });
});

describe("pooling of floats", () => {
  it("follows the definition in any geometry", () => {
    fc.assert(
      fc.property(shapes, filler, (shape, fill) => {
        const input = Float32Array.from(fill(INT16, countOf(shape)), (x) => x / 32771);
        const lists = windows(input, shape);
        expect(largestError(pooled("avgpool_f32", input, shape), lists.map(average))).toBeLessThan(1e-6);
        expectSame(
          pooled("maxpool_f32", input, shape),
          lists.map((list) => maximum(list, FLOAT_LOWEST)),
        );
      }),
      { numRuns: 200 },
    );
  });

  it.each([1, 4])("keeps an infinite maximum of %i channels", (channels) => {
    const input = new Float32Array(4 * channels).fill(-Infinity);
    expectSame(pooled("maxpool_f32", input, globalShape(2, 2, channels)), input.subarray(0, channels));
  });

  it("does not drift in a large window", () => {
    const input = new Float32Array(4 * 300 * 100).fill(0.1);
    expectSame(pooled("avgpool_f32", input, globalShape(300, 100, 4)), input.subarray(0, 4));
  });
});

describe("strict mode", () => {
  const tall = globalShape(257, 1, 1);

  it("limits only the integer average to 256 taps", () => {
    expect(call(strictInstance, "avgpool_8", new Int8Array(257), tall).status).toBe(-1);
    expect(strictInstance.lastError).toContain("kernel_height is 257, but must be at most 256");
    expect(call(strictInstance, "avgpool_8", new Int8Array(256), globalShape(1, 256, 1)).status).toBe(0);
    expect(call(strictInstance, "avgpool_f32", new Float32Array(257), tall).status).toBe(0);
    expect(call(strictInstance, "maxpool_8", new Int8Array(257), tall).status).toBe(0);
  });

  it("refuses a window that is larger than the input", () => {
    const shape = { ...tall, columns: { ...tall.columns, taps: 2 } };
    expect(call(strictInstance, "maxpool_8", new Int8Array(257), shape).status).toBe(-1);
    expect(strictInstance.lastError).toContain("kernel_width is 2, but must be at most input_width (1)");
  });
});
