import { describe, expect, test } from "vitest";
import * as xann from "xann";
import { instances } from "../support/instances.js";
import { KINDS, Rig, allocForTest, vector } from "./rig.js";

const { XA_NNLIB_FATAL_MEM_ALLOC: ALLOC, XA_NNLIB_FATAL_MEM_ALIGN: ALIGN, XA_NNLIB_FATAL_INVALID_SHAPE: SHAPE } = xann;

test("error codes are signed, distinct, and laid out as the API says", () => {
  const codes = Object.entries(xann).filter(([name]) => name.includes("_FATAL_"));
  expect(new Set(codes.map(([, code]) => code)).size).toBe(34);
  for (const [name, code] of codes) {
    const kind = ["", "_CONFIG_", "_EXECUTE_"].findLastIndex((part) => name.includes(part));
    const component = ["", "_GRU_", "_LSTM_", "_CNN_"].findLastIndex((part) => name.includes(part));
    expect(code - (code & 0x7f), name).toBe((1 << 31) | (kind << 27) | (component << 7));
  }
});

test("the library identifies itself", () => {
  const nn = instances.double;
  expect(nn.xa_nnlib_get_lib_name_string()).toBe("xann");
  expect(nn.xa_nnlib_get_lib_version_string()).toMatch(/^\d+\.\d+\.\d+/);
  expect(nn.xa_nnlib_get_lib_api_version_string()).toBe("1.8");
});

test("with throwOnError a layer throws", () => {
  const nn = xann.createNNSync({ throwOnError: true, maxHeapBytes: 2 ** 18 });
  expect(() => nn.xa_nnlib_gru_get_scratch_fast({ in_feats: 6 })).toThrow(/gru_get_scratch_fast: config.in_feats is 6/);
});

describe.each(KINDS)("a %s", (kind) => {
  /** The call is refused with `status`, names `cause`, and leaves the handle as it was. */
  function expectRefusal(rig: Rig, status: number, cause: string, action: string, ...args: unknown[]) {
    const before = rig.handle.slice();
    expect(rig.call(action, ...args), cause).toBe(status);
    expect(rig.nn.lastError).toContain(`xa_nnlib_${kind}_${action}: `);
    expect(rig.nn.lastError).toContain(cause);
    expect(rig.handle).toEqual(before);
  }

  test("checks its config in the API's order", () => {
    const rig = new Rig(kind);
    const faults = [
      ["pad", "MEMBANK_PADDING", [2, -1]],
      ["io_Qformat", "IO_QFORMAT", [16, -1]],
      ...(kind === "lstm" ? [["cell_Qformat", "CELL_QFORMAT", [27, -1]]] : []),
      ["coeff_Qformat", "COEFF_QFORMAT", [16, -1]],
      ["precision", "PRECISION", [rig.constant("8bx8b"), xann.XA_NNLIB_flt16xflt16]],
      ["out_feats", "OUT_FEATS", [0, 6, 2052]],
      ["in_feats", "IN_FEATS", [0, 6, 2052]],
    ];
    const config = { ...rig.config };
    for (const [field, name, values] of faults) {
      for (const value of [...values, null, NaN, 0.5, "4"]) {
        config[field] = value;
        const status = rig.constant(`CONFIG_FATAL_INVALID_${name}`);
        expectRefusal(rig, status, field, "get_persistent_fast", config);
        expectRefusal(rig, status, field, "get_scratch_fast", config);
        expectRefusal(rig, status, field, "init", rig.handle, config);
      }
    }
    expectRefusal(rig, ALLOC, "config is null", "init", rig.handle, null);
  });

  test("takes defaults for missing fields, unless one may be misspelt", () => {
    const rig = new Rig(kind);
    expect(rig.call("get_persistent_fast", {})).toBe(
      rig.call("get_persistent_fast", { ...rig.config, out_feats: 256 }),
    );
    const misspelt = { ...rig.config, io_Qformat: undefined, io_qformat: 9 };
    expectRefusal(rig, rig.constant("CONFIG_FATAL_INVALID_IO_QFORMAT"), "io_qformat", "get_scratch_fast", misspelt);
  });

  test("refuses a handle that is not one", () => {
    const rig = new Rig(kind);
    const { handle, config } = rig;
    const damaged = handle.slice();
    damaged[100] ^= 1;
    const ofOtherKind = new Rig(kind === "gru" ? "lstm" : "gru").handle;
    for (const bad of [
      null,
      [],
      new Int8Array(handle),
      handle.slice(0, -1),
      handle.slice().fill(0),
      damaged,
      ofOtherKind,
    ]) {
      expectRefusal(rig, ALLOC, "handle is", "get_config", bad, rig.constant("INPUT_SHAPE"), {});
    }
    expectRefusal(rig, ALLOC, "handle is", "init", handle.subarray(0, -1), config);
    expectRefusal(rig, ALIGN, "handle.byteOffset", "init", new Uint8Array(handle.length + 4).subarray(4), config);
  });

  test("refuses bad parameters", () => {
    const rig = new Rig(kind);
    const refuse = (status, cause, id, params) =>
      expectRefusal(rig, status, cause, "set_config", rig.handle, id, params);
    const last = kind === "gru" ? "u_h" : "w_ho";
    const [matrix, shape] = [rig.weights[last], rig.weights[`shape_${last}`]];
    // The first member is new too, and must not be kept.
    const first = kind === "gru" ? { w_z: rig.weights.w_r } : { w_xf: rig.weights.w_xi };
    for (const [status, cause, change] of [
      [ALLOC, `${last} is null`, { [last]: null }],
      [ALLOC, "nn.alloc", { [last]: matrix.slice() }],
      [ALLOC, "nn.alloc", { [last]: allocForTest(Int16Array, matrix.length, instances.single) }],
      [ALLOC, "be an Int16Array", { [last]: allocForTest(Int8Array, 2 * matrix.length) }],
      [ALIGN, "byteOffset", { [last]: matrix.subarray(1) }],
      [SHAPE, "at least 120", { [last]: matrix.subarray(0, 119) }],
      ...[{ rows: 4 }, { cols: 12 }, { row_offset: 7 }, { shape_type: xann.SHAPE_VECTOR_T }].map((fields) => [
        SHAPE,
        Object.keys(fields)[0],
        { [`shape_${last}`]: { ...shape, ...fields } },
      ]),
    ]) {
      refuse(status, cause, rig.constant("WEIGHT"), { ...rig.weights, ...first, ...change });
    }
    const bias = kind === "gru" ? "shape_b_h" : "shape_b_o";
    refuse(SHAPE, bias, rig.constant("BIAS"), { ...rig.biases, [bias]: vector(4) });
    refuse(ALLOC, "params is null", rig.constant("BIAS"), null);
    refuse(ALLOC, "at least 8", 0, new Int16Array(7));
    refuse(ALIGN, "byteOffset", 0, new Int16Array(9).subarray(1));
    for (const id of [-1, 6, NaN, rig.constant("INPUT_SHAPE")]) {
      refuse(rig.constant("CONFIG_FATAL_INVALID_PARAM_ID"), "param_id", id, vector(12));
    }
  });

  test("refuses a bad step, and writes nothing", () => {
    const rig = new Rig(kind);
    const output = allocForTest(Int16Array, 16).fill(77);
    const good = { scratch: rig.scratch, input: rig.input(), output, p_in_shape: vector(12), p_out_shape: vector(8) };
    const noData = rig.constant("EXECUTE_FATAL_INSUFFICIENT_DATA");
    const noSpace = rig.constant("EXECUTE_FATAL_INSUFFICIENT_OUTPUT_BUFFER_SPACE");
    for (const [status, change] of [
      ...Object.keys(good).map((name) => [ALLOC, { [name]: null }]),
      [ALLOC, { scratch: new Uint8Array(0) }],
      [ALLOC, { input: new Float32Array(12) }],
      [ALLOC, { output: rig.biases[kind === "gru" ? "b_z" : "b_f"] }],
      [ALLOC, { p_out_shape: Object.freeze(vector(8)) }],
      [ALIGN, { output: output.subarray(2) }],
      [SHAPE, { p_in_shape: { shape_type: xann.SHAPE_MATRIX_T, length: 12 } }],
      [SHAPE, { p_out_shape: vector(NaN) }],
      [noData, { p_in_shape: vector(11) }],
      [noData, { input: new Int16Array(11) }],
      [noSpace, { p_out_shape: vector(7) }],
      [noSpace, { output: output.subarray(0, 7) }],
    ]) {
      expectRefusal(
        rig,
        status,
        Object.keys(change)[0],
        "process",
        rig.handle,
        ...Object.values({ ...good, ...change }),
      );
    }
    // Weights are addresses in one instance's heap, and init forgets them.
    expect(instances.single[`xa_nnlib_${kind}_process`](rig.handle, ...Object.values(good))).toBe(ALLOC);
    rig.succeed("init", rig.handle, rig.config);
    expectRefusal(rig, ALLOC, "set_config", "process", rig.handle, ...Object.values(good));
    expect([...output]).toEqual(Array(16).fill(77));
  });
});
