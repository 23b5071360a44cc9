import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { offsets } from "../../reference/elementwise.js";
import { countOf } from "../../reference/reorg.js";
import { instances } from "../../support/instances.js";
import { INT8, expectSame, filler, length, shape } from "./cases.js";

const nn = instances.double;

/** For each axis: run on from the axes inside it, repeat, or take some unrelated stride. */
function stridesFor(extents: number[]) {
  const choice = fc.oneof({ weight: 3, arbitrary: fc.constant(-1) }, fc.constant(0), fc.nat(5));
  return fc.array(choice, { minLength: extents.length, maxLength: extents.length }).map((choices) => {
    const strides = [...choices];
    for (let axis = extents.length - 1, dense = 1; axis >= 0; axis--) {
      if (choices[axis] < 0) strides[axis] = dense;
      if (strides[axis] > 0) dense *= extents[axis];
    }
    return strides;
  });
}

describe.each(["min", "max"] as const)("%s", (name) => {
  it("takes dense inputs, also in place", () => {
    fc.assert(
      fc.property(filler, length, (fill, count) => {
        const [a, b] = [fill(INT8, count), fill(INT8, count)];
        const want = a.map((x, i) => Math[name](x, b[i]));
        expect(nn[`xa_nn_elm_${name}_8x8_8`](a, a, b, count)).toBe(0);
        expectSame(a, want);
      }),
    );
  });

  it.each([4, 8])("follows any strides in %i dimensions", (rank) => {
    const layouts = shape(rank, rank, 5000).chain((extents) =>
      fc.tuple(fc.constant(extents), stridesFor(extents), stridesFor(extents)),
    );
    fc.assert(
      fc.property(filler, layouts, (fill, [extents, aStrides, bStrides]) => {
        const [inA, inB] = [offsets(extents, aStrides), offsets(extents, bStrides)];
        const [out, a, b] = [countOf(extents), inA.at(-1)! + 1, inB.at(-1)! + 1].map((count) => fill(INT8, count));
        expect(nn[`xa_nn_elm_${name}_${rank}D_Bcast_8x8_8`](out, extents, a, aStrides, b, bStrides)).toBe(0);
        expectSame(
          out,
          inA.map((_, i) => Math[name](a[inA[i]], b[inB[i]])),
        );
      }),
      { numRuns: 50 },
    );
  });
});

describe("a strided input", () => {
  const extents = [1, 1, 2, 2];

  it("may be the output only if it is laid out alike", () => {
    const data = Int8Array.of(1, 2, 3, 4);
    expect(nn.xa_nn_elm_max_4D_Bcast_8x8_8(data, extents, data, [0, 0, 1, 2], Int8Array.of(3), [0, 0, 0, 0])).toBe(-1);
    expect(nn.lastError).toContain("not overlap p_in1");
    expect(nn.xa_nn_elm_max_4D_Bcast_8x8_8(data, extents, data, [9, 9, 2, 1], Int8Array.of(3), [0, 0, 0, 0])).toBe(0);
    expect([...data]).toEqual([3, 3, 3, 4]);
  });

  it("may have any stride where the extent is 1, and no huge one elsewhere", () => {
    const [out, data, huge] = [new Int8Array(4), Int8Array.of(1, 2, 3, 4), 2 ** 31 - 1];
    expect(nn.xa_nn_elm_min_4D_Bcast_8x8_8(out, extents, data, [huge, huge, 2, 1], data, [0, 0, 1, 2])).toBe(0);
    expect([...out]).toEqual([1, 2, 2, 4]);
    expect(nn.xa_nn_elm_min_4D_Bcast_8x8_8(out, extents, data, [0, 0, huge, huge], data, [0, 0, 1, 2])).toBe(-1);
    expect(nn.lastError).toContain("p_in1");
  });
});

it.each(["_bool", ""])("logic with the suffix '%s' takes any byte but 0 as true", (suffix) => {
  fc.assert(
    fc.property(filler, length, (fill, count) => {
      const [out, a, b] = [0, 1, 2].map(() => fill(INT8, count).map((x) => (x & 2 ? x : x & 1)));
      expect(nn[`xa_nn_elm_logicaland_boolxbool${suffix}`](out, a, b, count)).toBe(0);
      expectSame(
        out,
        a.map((x, i) => +(x !== 0 && b[i] !== 0)),
      );
      expect(nn[`xa_nn_elm_logicalor_boolxbool${suffix}`](out, a, b, count)).toBe(0);
      expectSame(
        out,
        a.map((x, i) => +(x !== 0 || b[i] !== 0)),
      );
      out.set(a);
      expect(nn[`xa_nn_elm_logicalnot_bool${suffix}`](out, out, count)).toBe(0);
      expectSame(
        out,
        a.map((x) => +(x === 0)),
      );
    }),
    { numRuns: 50 },
  );
});
