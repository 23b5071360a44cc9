import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dot } from "../../reference/products.js";
import { instances } from "../../support/instances.js";
import { DENSE, setUpFused, setUpProduct, type Sizes } from "./products.js";
import { Trial, anyDraw, expectElements, kernelsMatching, type Draw } from "./trial.js";

const FUSED = kernelsMatching(/matXvec.*(tanh|sigmoid)/);
const PLAIN = kernelsMatching(/matXvec|matmul|fully_connected/).filter((name) => !FUSED.includes(name));

// Around a step of 4 or 8 columns, a block of 256, 4 rows, 8 filters, 16 lanes, and the 8 vectors that are packed.
const anyColumns = fc.constantFrom(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33, 255, 256, 257, 530);
const anySizes = fc.record<Sizes>({
  rows: fc.constantFrom(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33),
  columns: anyColumns,
  secondColumns: fc.oneof(fc.constant(0), anyColumns),
  count: fc.constantFrom(1, 2, 3, 7, 8, 9, 12, 17),
  gap: fc.constantFrom(0, 1, 5),
  outputOrder: fc.constantFrom("vectors", "rows"),
  outputGap: fc.constantFrom(0, 0, 2),
});

function check(name: string, sizes: Sizes, draw: Draw, change = {}) {
  const trial = new Trial(name, draw);
  const { output, expected, tolerance } = (FUSED.includes(name) ? setUpFused : setUpProduct)(trial, sizes);
  trial.set(change);
  trial.run();
  expectElements(output, expected, tolerance);
}

const ANY: Draw = { values: "any", rounding: "double", seed: 1 };

test.each([...PLAIN, ...FUSED])("%s matches the reference", (name) => {
  fc.assert(
    fc.property(anySizes, anyDraw, (sizes, draw) => check(name, sizes, draw)),
    { numRuns: 40 },
  );
});

test.each(kernelsMatching(/dot_prod/))("%s matches the reference", (name) => {
  fc.assert(
    fc.property(anySizes, anyDraw, ({ rows: count, columns: length }, draw) => {
      const trial = new Trial(name, draw);
      const [first, second] = [trial.array("p_inp1", count * length), trial.array("p_inp2", count * length)];
      const output = trial.output("p_out", count);
      const sums = Array.from({ length: count }, (_, i) => dot(first, i * length, second, i * length, length));
      const isFloat = output instanceof Float32Array;
      // As on a device, the 32-bit sum wraps.
      const finish = isFloat
        ? (sum: number) => sum
        : trial.stage(
            sums.map((sum) => sum | 0),
            count,
            output,
          );
      trial.set({ vec_length: length, num_vecs: count, vec_count: count });
      trial.run();
      expectElements(
        output,
        sums.map((sum, i) => finish(sum, i)),
      );
    }),
  );
});

describe("sums beyond 32 bits stay exact", () => {
  const draw: Draw = { ...ANY, values: "largest" };
  test.each([
    ["xa_nn_matXvec_16x16_64", 5000, 1],
    ["xa_nn_matXvec_8x16_64", 5000, 1],
    ["xa_nn_matXvec_8x8_32", 140_000, 1],
    ["xa_nn_matXvec_batch_16x16_64", 5000, 8],
    ["xa_nn_matmul_8x8_8", 140_000, 8],
    ["xa_nn_matmul_per_chan_sym8sxsym16s_sym16s", 5000, 8],
  ])("%s, %i columns, %i vectors", (name, columns, count) => check(name, { ...DENSE, rows: 2, columns, count }, draw));
});

test("a stride that is never taken may be any size", () => {
  const huge = 2 ** 31 - 1;
  const sizes = { ...DENSE, rows: 1, columns: 9 };
  check("xa_nn_matmul_8x8_8", sizes, ANY, { row_stride: huge, vec_offset: huge, out_offset: huge, out_stride: huge });
  check("xa_nn_matmul_8x8_8", { ...sizes, count: 20 }, ANY, { row_stride: huge, out_stride: huge });
});

test("without a second matrix or a second vector, the rest of that product's arguments are ignored", () => {
  const nonsense = { cols2: -1, row_stride2: NaN, mat2_zero_bias: 999, vec2_zero_bias: 0.5 };
  for (const half of [{ p_mat2: new Int8Array(0) }, { p_vec2: new Int8Array(0) }]) {
    check("xa_nn_matXvec_asym8sxasym8s_asym8s", { ...DENSE, rows: 5, columns: 9 }, ANY, { ...nonsense, ...half });
  }
});

test("matmul refuses exactly the steps that give two results one element", () => {
  const nn = instances.double;
  const step = fc.integer({ min: 1, max: 8 });
  fc.assert(
    fc.property(step, step, step, step, (rows, count, offset, stride) => {
      const places = Array.from(
        { length: rows * count },
        (_, k) => Math.floor(k / rows) * offset + (k % rows) * stride,
      );
      const [output, data] = [new Int8Array(200), new Int8Array(8)];
      const status = nn.xa_nn_matmul_8x8_8(output, data, data, null, rows, 1, 1, 0, 0, count, 1, offset, stride);
      expect(status).toBe(new Set(places).size === places.length ? 0 : -1);
    }),
  );
});

describe("lists of pointers", () => {
  const NAME = "xa_nn_matXvec_batch_8x8_32";

  test("may hold many thousands", () => check(NAME, { ...DENSE, rows: 2, columns: 3, count: 10_000 }, ANY));

  test("may repeat a vector, and mix heap arrays with ordinary ones", () => {
    const nn = instances.double;
    const [vector, onHeap, ordinary] = [Int8Array.of(1, 2), nn.alloc(Int32Array, 1), new Int32Array(1)];
    const args = [Int8Array.of(3, 4), [vector, vector], Int8Array.of(5), 1, 2, 2, 0, 0, 2] as const;
    expect(nn[NAME]([onHeap, ordinary], ...args)).toBe(0);
    expect([onHeap[0], ordinary[0]]).toEqual([16, 16]);
    nn.free(onHeap);
  });

  test("are refused exactly when an output overlaps any other array", () => {
    const nn = instances.double;
    const starts = fc.array(fc.integer({ min: 0, max: 30 }), { minLength: 7, maxLength: 7 });
    const memory = new Float32Array(40);
    fc.assert(
      fc.property(starts, (all) => {
        // Three outputs of two elements, three vectors of three, and a matrix of six.
        const lengths = [2, 2, 2, 3, 3, 3, 6];
        const [a, b, c, x, y, z, matrix] = all.map((start, i) => memory.subarray(start, start + lengths[i]));
        const meet = (i: number, j: number) => i < j && all[i] < all[j] + lengths[j] && all[j] < all[i] + lengths[i];
        const overlaps = [0, 1, 2].some((i) => all.some((_, j) => meet(i, j)));
        const status = nn.xa_nn_matXvec_batch_f32xf32_f32(
          [a, b, c],
          matrix,
          [x, y, z],
          new Float32Array(2),
          2,
          3,
          3,
          3,
        );
        expect(status).toBe(overlaps ? -1 : 0);
        if (overlaps) expect(nn.lastError).toMatch(/p_out\[\d\] .* not overlap/);
      }),
      { numRuns: 300 },
    );
  });
});
