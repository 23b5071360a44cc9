import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dmaPatterns } from "xann/npu";
import { PAD, enumerate, expectArrived, setUp } from "./dma-support.js";

const ENDS = { source: 0, destination: PAD };
const within = (index: number, size: number) => Number.isInteger(index) && index >= 0 && index < size;

describe("NVDLA data cubes", () => {
  it.each([
    [26, 32, 3, 0x340, 0x6800],
    [13, 13, 70, 0x1a0, 0x1520],
  ])("%ix%ix%i packs into atoms, and back", (width, height, channels, lineStride, surfaceStride) => {
    const { dram, pad, run } = setUp(0x8000, 0x8000);
    const cube = { width, height, channels, elementBytes: 1 } as const;
    run(dmaPatterns.dataCube({ ...ENDS, ...cube }));
    const atoms = enumerate([Math.ceil(channels / 32), height * width, 32], (surface, pixel, i) =>
      32 * surface + i < channels ? dram[pixel * channels + 32 * surface + i] : 0,
    );
    expectArrived(pad, atoms);

    const tensor = dram.slice(0, width * height * channels);
    dram.fill(0);
    run(dmaPatterns.dataCube({ source: PAD, destination: 0, ...cube, lineStride, surfaceStride, direction: "unpack" }));
    expectArrived(dram, tensor);
  });
});

describe("TMA boxes", () => {
  it("fill what is out of bounds, in 1 to 5 dimensions", () => {
    const dimension = fc.record({
      size: fc.integer({ min: 1, max: 3 }),
      origin: fc.integer({ min: -2, max: 3 }),
      box: fc.integer({ min: 1, max: 4 }),
    });
    const property = fc.property(fc.array(dimension, { minLength: 1, maxLength: 5 }), (dimensions) => {
      const { dram, pad, run, engine } = setUp(2048, 2048);
      const [shape, origin, box] = ["size", "origin", "box"].map((field) => dimensions.map((each) => each[field]));
      const strides = [432, 144, 48, 16, 2].slice(-shape.length);
      run(dmaPatterns.tmaBox({ ...ENDS, elementBytes: 2, shape, strides, origin, box, fill: -300 }));
      const elements = new Int16Array(dram.buffer);
      const expected = enumerate(box, (...index) => {
        const at = index.map((i, axis) => i + origin[axis]);
        return at.every((i, axis) => within(i, shape[axis]))
          ? elements[at.reduce((sum, i, axis) => sum + i * strides[axis], 0) / 2]
          : -300;
      });
      expectArrived(new Int16Array(pad.buffer), expected);
      expect(engine.counters.bytes + engine.counters.filledBytes).toBe(2 * expected.length);
    });
    fc.assert(property, { numRuns: 60 });
  });

  it("need strides of whole 16 bytes", () => {
    const box = { ...ENDS, elementBytes: 4, shape: [4, 6], origin: [0, 0], box: [2, 2] };
    expect(() => dmaPatterns.tmaBox({ ...box, strides: [24, 4] })).toThrow(
      "strides[0] is 0x18, but must be aligned to 16",
    );
    expect(() => dmaPatterns.tmaBox({ ...box, strides: [64, 8] })).toThrow("strides is [64, 8], but must end in 4");
  });
});

describe("sliding windows", () => {
  const size = (min: number, max: number) => fc.integer({ min, max });
  const settings = fc.record({
    ...{
      channels: size(1, 2),
      height: size(5, 6),
      width: size(5, 7),
      kernelHeight: size(1, 3),
      kernelWidth: size(1, 3),
    },
    ...{ strideY: size(1, 3), strideX: size(1, 3), dilationY: size(1, 2), dilationX: size(1, 2) },
    ...{ padTop: size(0, 2), padBottom: size(0, 2), padLeft: size(0, 2), padRight: size(0, 2) },
  });

  /** The windows of a `rows` by `columns` input, in the order of im2col or window by window. */
  function expectedWindows(s, rows: number, columns: number, asColumns: boolean, pixel) {
    const positions = [
      Math.floor((rows + s.padTop + s.padBottom - (s.kernelHeight - 1) * s.dilationY - 1) / s.strideY) + 1,
      Math.floor((columns + s.padLeft + s.padRight - (s.kernelWidth - 1) * s.dilationX - 1) / s.strideX) + 1,
    ];
    const tap = (c, y, x, i, j) =>
      pixel(c, y * s.strideY + i * s.dilationY - s.padTop, x * s.strideX + j * s.dilationX - s.padLeft);
    return asColumns
      ? enumerate([s.channels, s.kernelHeight, s.kernelWidth, ...positions], (c, i, j, y, x) => tap(c, y, x, i, j))
      : enumerate([s.channels, ...positions, s.kernelHeight, s.kernelWidth], tap);
  }

  it.each(["im2col", "windows"])("%s: padded, strided, dilated, upsampled and transposed", (pattern) => {
    const property = fc.property(settings, size(1, 2), fc.constantFrom("repeat", "fill"), (s, upsample, upsampleBy) => {
      const { dram, pad, run } = setUp(128, 8192);
      run(dmaPatterns[pattern]({ ...ENDS, ...s, elementBytes: 1, fill: 99, upsample, upsampleBy }));
      const stretch = (extent) => (upsampleBy === "fill" ? (extent - 1) * upsample + 1 : extent * upsample);
      const shrink = (index) => (upsampleBy === "fill" ? index / upsample : Math.floor(index / upsample));
      const pixel = (c, y, x) =>
        within(shrink(y), s.height) && within(shrink(x), s.width)
          ? dram[(c * s.height + shrink(y)) * s.width + shrink(x)]
          : 99;
      expectArrived(pad, expectedWindows(s, stretch(s.height), stretch(s.width), pattern === "im2col", pixel));
    });
    fc.assert(property, { numRuns: 40 });
  });

  it("the tensor descriptor walks convolution and pooling windows", () => {
    const kinds = fc.constantFrom(
      ["convolution", "max", 0],
      ["pool", "max", -32768],
      ["pool", "min", 32767],
      ["pool", "average", 0],
    );
    const property = fc.property(settings, kinds, (s, [walk, poolType, padding]) => {
      const { dram, pad, run } = setUp(1024, 4096);
      const { kernelWidth, kernelHeight, strideX, strideY, ...common } = s;
      const pool = { poolWidth: kernelWidth, poolHeight: kernelHeight, poolStrideX: strideX, poolStrideY: strideY };
      const window = walk === "pool" ? { ...common, ...pool } : s;
      run({
        ...ENDS,
        extension: { mode: "tensor", walk, poolType, dataType: "int16", lineStride: 32, surfaceStride: 256, ...window },
      });
      const elements = new Int16Array(dram.buffer);
      const pixel = (c, y, x) => (within(y, s.height) && within(x, s.width) ? elements[128 * c + 16 * y + x] : padding);
      expectArrived(new Int16Array(pad.buffer), expectedWindows(s, s.height, s.width, false, pixel));
    });
    fc.assert(property, { numRuns: 40 });
  });

  it.each([
    ["line", [1, 1, 20]],
    ["surface", [1, 3, 20]],
    ["cube", [2, 3, 20]],
  ])("the tensor descriptor reads a %s", (walk, shape) => {
    const { dram, pad, run } = setUp(1024, 256);
    const cube = { width: 5, height: 3, channels: 2, lineStride: 64, surfaceStride: 320 };
    run({ ...ENDS, extension: { mode: "tensor", walk, dataType: "float32", ...cube } });
    expectArrived(
      pad,
      enumerate(shape, (c, y, i) => dram[320 * c + 64 * y + i]),
    );
  });
});

describe("Gemmini", () => {
  const [ACCUMULATOR, ADDS, RAW] = [2 ** 31, 2 ** 30, 2 ** 29];
  const memories = { scratchpad: PAD, accumulator: PAD + 1024 };

  it("moves rows of 128 bits through the scratchpad", () => {
    const { dram, pad, run } = setUp();
    const move = { ...memories, localAddress: 2, rows: 3, columns: 10 };
    run(dmaPatterns.mvin({ ...move, dramAddress: 7, dramStride: 100 }));
    expectArrived(
      pad,
      enumerate([5, 16], (row, i) => (row >= 2 && i < 10 ? dram[7 + 100 * (row - 2) + i] : 0)),
    );
    run(dmaPatterns.mvout({ ...move, dramAddress: 1000, dramStride: 10 }));
    expectArrived(
      dram.subarray(1000, 1030),
      enumerate([3, 10], (row, i) => dram[7 + 100 * row + i]),
    );
  });

  it("overwrites or adds to rows of 512 bits, and reads them raw, scaled or pooled", () => {
    const { dram, pad, run } = setUp();
    const sums = [1, -3, 5, 900, -900, 7, 2, -9];
    new Int32Array(dram.buffer).set(sums);
    const move = (flags) => ({
      ...memories,
      localAddress: ACCUMULATOR + flags + 1,
      rows: 4,
      columns: 2,
      dramAddress: 0,
      dramStride: 8,
    });
    run([0, 0, ADDS].map((flags) => dmaPatterns.mvin(move(flags))));
    expectArrived(
      new Int32Array(pad.buffer, 1024 + 64),
      enumerate([4, 16], (row, i) => (i < 2 ? 2 * sums[2 * row + i] : 0)),
    );

    const out = (flags, fields) => run(dmaPatterns.mvout({ ...move(flags), ...fields }));
    out(RAW, {});
    expect([...new Int32Array(dram.buffer, 0, 8)]).toEqual(sums.map((sum) => 2 * sum));
    out(0, { dramStride: 2, scale: 0.25 });
    expect([...new Int8Array(dram.buffer, 0, 8)]).toEqual([0, -2, 2, 127, -128, 4, 1, -4]);
    out(0, { dramStride: 2, scale: 0.125, pool: { width: 2, size: 2, stride: 2 } });
    expect([...new Int8Array(dram.buffer, 0, 4)]).toEqual([1, 127, 2, 127]);
    expect(() => out(RAW, { scale: 2 })).toThrow("scale is 2");
    expect(() => out(0, { columns: 17 })).toThrow("at most dim, 16");
  });
});

describe("matrices", () => {
  it("tiled GEMM delivers tiles whose products add up to the product", () => {
    const [m, n, k] = [5, 7, 6];
    const product = new Array(m * n).fill(0);
    const onInterrupt = ({ index }) => {
      const step = index >> 1;
      const [row, column] = [2 * Math.floor(step / 6), 3 * (Math.floor(step / 2) % 3)];
      const a = pad.subarray(20 * (step % 2));
      enumerate([2, 3, 4], (i, j, l) =>
        row + i < m && column + j < n ? (product[(row + i) * n + column + j] += a[4 * i + l] * a[8 + 3 * l + j]) : 0,
      );
    };
    const { dram, pad, run } = setUp(256, 40, { onInterrupt });
    run(
      dmaPatterns.gemmTiles({ a: 0, b: 100, destination: PAD, elementBytes: 1, m, n, k, tileM: 2, tileN: 3, tileK: 4 }),
    );
    const dot = (i, j) =>
      enumerate([k], (l) => dram[i * k + l] * dram[100 + l * n + j]).reduce((sum, term) => sum + term);
    expect(product).toEqual(enumerate([m, n], dot));
  });

  it("attention meets each tile of queries with each of keys and values", () => {
    const seen: number[][] = [];
    const onInterrupt = () =>
      seen.push([...pad.subarray(0, 6), ...pad.subarray(6 + 12 * (seen.length % 2)).subarray(0, 12)]);
    const { dram, pad, run } = setUp(256, 30, { onInterrupt });
    const matrices = { queries: 0, keys: 50, values: 100 };
    run(
      dmaPatterns.attentionTiles({
        ...matrices,
        destination: PAD,
        elementBytes: 1,
        length: 5,
        depth: 3,
        tileLength: 2,
      }),
    );
    const tile = (matrix, index) => enumerate([6], (i) => (6 * index + i < 15 ? dram[matrix + 6 * index + i] : 0));
    expect(seen).toEqual(
      Array.from({ length: 9 }, (_, step) => [
        ...tile(0, Math.floor(step / 3)),
        ...tile(50, step % 3),
        ...tile(100, step % 3),
      ]),
    );
  });

  describe("CSR", () => {
    const [a, b, c, d] = [11, 22, 33, 44];
    const csr = { mode: "csr", rowPointers: 0, columnIndices: 16, rows: 3, columns: 3, rowStride: 3, elementBytes: 1 };
    const withIndex = (pointers, columns) => {
      const machine = setUp(64, 16);
      new Uint32Array(machine.dram.buffer).set([...pointers, ...columns]);
      return machine;
    };

    it.each([
      ["gather", 3, [a, 0, b, 0, c, 0, d, 0, 0], [a, b, c, d]],
      ["scatter", 3, [a, b, c, d], [a, 0, b, 0, c, 0, d, 0, 0]],
      ["gather", 0, [7, 8, 9], [7, 9, 8, 7]],
    ])("%s with a row stride of %i", (direction, rowStride, source, expected) => {
      const { dram, pad, run } = withIndex([0, 2, 3, 4], [0, 2, 1, 0]);
      dram.set(source, 32);
      run({ source: 32, destination: PAD, extension: { ...csr, direction, rowStride } });
      expectArrived(pad, expected);
    });

    it.each([
      ["rowPointers", [0, 3, 2, 4], [0, 2, 1, 0]],
      ["columnIndices", [0, 2, 3, 4], [0, 2, 1, 3]],
    ])("refuses bad %s", (field, pointers, columns) => {
      const gather = { source: 32, destination: PAD, extension: { ...csr, direction: "gather" } };
      expect(withIndex(pointers, columns).refusal(gather)).toMatchObject({ index: 0, field });
    });
  });
});
