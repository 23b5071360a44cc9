import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { createNNSync } from "xann";

const MIB = 2 ** 20;

const create = (maxHeapBytes = 16 * MIB) => createNNSync({ maxHeapBytes });
const halve = (nn, output, input) => nn.xa_nn_elm_dequantize_asym8s_f32(output, input, 0, 0.5, input.length);
const withCode = (code, message = /./) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe("alloc and free", () => {
  test.each([Int8Array, Uint8Array, Int16Array, Int32Array, BigInt64Array, Float32Array])(
    "a %o is aligned and zeroed, also where memory is used again",
    (type) => {
      const nn = create();
      const used = nn.alloc(Uint8Array, 100).fill(255);
      nn.free(used);
      const array = nn.alloc(type, 9);
      expect(array).toEqual(new type(9));
      expect([array.byteOffset, array.byteOffset % 16]).toEqual([used.byteOffset, 0]);
    },
  );

  test("heapBytes counts what is held, and returns to 0", () => {
    const nn = create();
    const arrays = [nn.alloc(Int32Array, 1000), nn.alloc(Int8Array, 0)];
    expect(nn.heapBytes).toBeGreaterThanOrEqual(4000);
    expect(nn.heapBytes).toBeLessThan(4200);
    arrays.forEach((array) => nn.free(array));
    expect(nn.heapBytes).toBe(0);
  });

  test.each([-1, 1.5, NaN, Infinity, "8", undefined])("alloc refuses the length %s", (length) => {
    expect(() => create().alloc(Int8Array, length)).toThrow(withCode("INVALID_ARGUMENT", /length is/));
  });

  test.each([Array, DataView, "Int8Array", null, new Int8Array(1)])("alloc refuses the type %o", (type) => {
    expect(() => create().alloc(type, 1)).toThrow(withCode("INVALID_ARGUMENT", /type is/));
  });

  test("free refuses all but a live array of its own, and releases nothing then", () => {
    const nn = create();
    const freed = nn.alloc(Int8Array, 8);
    nn.free(freed);
    const successor = nn.alloc(Int8Array, 8);
    const { heapBytes } = nn;
    for (const array of [freed, successor.subarray(0), create().alloc(Int8Array, 8), new Int8Array(8), null]) {
      expect(() => nn.free(array)).toThrow(withCode("INVALID_ARGUMENT", /free/));
    }
    expect(nn.heapBytes).toBe(heapBytes);
  });
});

describe("while the heap grows", () => {
  test("arrays keep their contents and stay usable in place", () => {
    const nn = create();
    const input = nn.alloc(Int8Array, 3);
    const output = nn.alloc(Float32Array, 3);
    input.set([2, -4, 6]);
    const later = nn.alloc(Int8Array, 8 * MIB);
    expect(later.buffer).not.toBe(input.buffer);
    expect([halve(nn, output, input), ...output]).toEqual([0, 1, -2, 3]);
  });

  test("overlap is found between a view from before and one from after", () => {
    const nn = create();
    const input = nn.alloc(Int8Array, 16);
    const { buffer } = nn.alloc(Int8Array, 8 * MIB);
    expect(halve(nn, new Float32Array(buffer, input.byteOffset, 4), input.subarray(0, 4))).toBe(-1);
    expect(nn.lastError).toMatch(/p_out .* must not overlap p_inp/);
  });

  test("a call that makes it grow copies the right bytes out", () => {
    const input = Int8Array.from({ length: MIB }, (_, i) => i);
    const output = new Float32Array(MIB);
    expect(halve(create(), output, input)).toBe(0);
    expect(output.findIndex((value, i) => value !== input[i] / 2)).toBe(-1);
  });
});

describe("out of memory", () => {
  test.each([2 * MIB, 2 ** 32, 2 ** 32 + 8, 2 ** 53, 1e300])(
    "alloc of %d bytes leaves the instance usable",
    (length) => {
      const nn = create(MIB);
      expect(() => nn.alloc(Int8Array, length)).toThrow(withCode("OUT_OF_MEMORY", /maxHeapBytes\) is 1048576/));
      expect([nn.heapBytes, nn.alloc(Int8Array, MIB / 2).length]).toEqual([0, MIB / 2]);
    },
  );

  test("a call whose copies do not fit gives -1, writes nothing and holds on to nothing", () => {
    const nn = create(MIB);
    const input = new Int8Array(220_000).fill(6);
    const output = new Float32Array(input.length).fill(7);
    expect(halve(nn, output, input)).toBe(-1);
    expect(nn.lastError).toMatch(/^xa_nn_elm_dequantize_asym8s_f32: the heap has no room/);
    expect([nn.heapBytes, output.every((value) => value === 7)]).toEqual([0, true]);
    expect([halve(nn, output, input.subarray(0, 1)), output[0], output[1]]).toEqual([0, 3, 7]);
  });
});

describe("a kernel takes", () => {
  test.each([
    ["another instance's arrays", () => Object.assign(create().alloc(Int8Array, 2), [2, 4])],
    ["arrays of another realm", () => runInNewContext("Int8Array.of(2, 4)")],
    ["views of shared memory", () => Object.assign(new Int8Array(new SharedArrayBuffer(2)), [2, 4])],
  ])("%s", (_, makeInput) => {
    const output = new Float32Array(2);
    expect([halve(create(), output, makeInput()), ...output]).toEqual([0, 1, 2]);
  });

  test("no array whose buffer was transferred", () => {
    const nn = create();
    const output = new Float32Array(2);
    structuredClone(output.buffer, { transfer: [output.buffer] });
    expect(halve(nn, output, Int8Array.of(2, 4))).toBe(-1);
    expect(nn.lastError).toMatch(/p_out is a Float32Array of length 0/);
  });
});

test("a kernel refuses an array that has been freed", () => {
  const nn = create();
  const freed = nn.alloc(Float32Array, 4);
  nn.free(freed);
  expect(nn.xa_nn_memset_f32_f32(freed, 1, 4)).toBe(-1);
  expect(nn.lastError).toBe("xa_nn_memset_f32_f32: p_out is a Float32Array of length 4, but must not have been freed");
});
