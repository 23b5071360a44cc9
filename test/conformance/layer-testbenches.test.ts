import { describe, expect, test } from "vitest";
import * as api from "xann";
import { RandomData } from "../../src/runtime/random.js";
import { instances } from "../support/instances.js";
import { fileOf, runTestbench } from "./host.js";

const nn = instances.double;
const [INPUTS, OUTPUTS, STEPS] = [8, 4, 5];

const MEMBERS = {
  gru: ["w_z", "w_r", "w_h", "u_z", "u_r", "u_h", "b_z", "b_r", "b_h"],
  lstm: ["w_xf", "w_xi", "w_xc", "w_xo", "w_hf", "w_hi", "w_hc", "w_ho", "b_f", "b_i", "b_c", "b_o"],
};

const vector = (length) => ({ shape_type: api.SHAPE_VECTOR_T, length });

/** Makes up a layer and its inputs, runs it by direct calls, and returns it all as the testbench's files. */
function runDirectly(kind, bits) {
  const random = new RandomData();
  const call = (action, ...args) => expect(nn[`xa_nnlib_${kind}_${action}`](...args), nn.lastError).toBe(0);
  const constant = (name) => api[`XA_NNLIB_${kind.toUpperCase()}_${name}`];
  const config = { in_feats: INPUTS, out_feats: OUTPUTS, precision: constant(`${bits}bx16b`), pad: 0 };
  config.coeff_Qformat = bits === 8 ? 7 : 15;
  const handle = new Uint8Array(nn[`xa_nnlib_${kind}_get_persistent_fast`](config));
  const scratch = new Uint8Array(nn[`xa_nnlib_${kind}_get_scratch_fast`](config));
  call("init", handle, config);

  const [files, struct] = [{}, {}];
  MEMBERS[kind].forEach((name, index, { length }) => {
    const cols = index < length / 3 ? INPUTS : OUTPUTS;
    const isBias = name.startsWith("b");
    const array = isBias
      ? nn.alloc(Int16Array, OUTPUTS)
      : nn.alloc(bits === 8 ? Int8Array : Int16Array, OUTPUTS * cols);
    struct[name] = random.fill(array, isBias ? [-100, 100] : undefined);
    struct[`shape_${name}`] = isBias
      ? vector(OUTPUTS)
      : { shape_type: api.SHAPE_MATRIX_T, rows: OUTPUTS, cols, row_offset: cols };
    files[`filters/${name}.bin`] = fileOf(array);
  });
  call("set_config", handle, constant("WEIGHT"), struct);
  call("set_config", handle, constant("BIAS"), struct);
  const [h, c] = [Int16Array.of(100, -2000, 3000, 4), Int32Array.of(2 ** 24, -(2 ** 23), 0, 5)];
  call("set_config", handle, constant(kind === "gru" ? "RESTORE_CONTEXT" : "RESTORE_CONTEXT_OUTPUT"), h);
  if (kind === "lstm") call("set_config", handle, constant("RESTORE_CONTEXT_CELL"), c);

  const inputs = Array.from({ length: STEPS }, () => random.fill(new Int16Array(INPUTS), [-4096, 4096]));
  const [outputs, cells] = [inputs.map(() => new Int16Array(OUTPUTS)), inputs.map(() => new Int32Array(OUTPUTS))];
  inputs.forEach((input, step) => {
    call("process", handle, scratch, input, outputs[step], vector(INPUTS), vector(OUTPUTS));
    if (kind === "lstm") call("get_config", handle, constant("RESTORE_CONTEXT_CELL"), cells[step]);
  });
  for (const name of MEMBERS[kind]) nn.free(struct[name]);
  return {
    ...files,
    x: fileOf(...inputs),
    h: fileOf(h),
    c: fileOf(c),
    outputs: fileOf(...outputs),
    cells: fileOf(...cells),
  };
}

describe.each(["gru", "lstm"])("%s", (kind) => {
  const flags = {
    ...{ in_feats: INPUTS, out_feats: OUTPUTS, filter_path: "filters", input_file: "x" },
    ...{ prev_h_file: "h", ref_file: "outputs", output_file: "written" },
    ...(kind === "lstm" && { prev_c_file: "c", ref_cell_file: "cells", output_cell_file: "written cells" }),
  };

  test.each([
    [16, 1],
    [16, 0],
    [8, 1],
  ])("with %d-bit weights and padding %d gives what direct calls give", (mat_prec, membank_padding) => {
    const files = runDirectly(kind, mat_prec);
    const result = runTestbench(kind, { ...flags, mat_prec, membank_padding }, files);
    expect(result).toMatchObject({ passed: true, verified: true, frames: STEPS });
    expect(files.written).toEqual(files.outputs);
    expect(files["written cells"]).toEqual(kind === "lstm" ? files.cells : undefined);
  });

  test("only writes its output without a reference", () => {
    const files = runDirectly(kind, 16);
    const result = runTestbench(kind, { ...flags, ref_file: undefined, ref_cell_file: undefined }, files);
    expect(result).toMatchObject({ passed: true, verified: false });
    expect(files.written).toEqual(files.outputs);
  });

  test("starts from zeros without a context file", () => {
    const files = runDirectly(kind, 16);
    expect(runTestbench(kind, { ...flags, prev_h_file: undefined }, files).message).toMatch(/^frame 0: output/);
  });

  test.each([
    [{ mat_prec: 8 }, /filters\/w_\w+\.bin has 64 bytes, but must have 32/],
    [{ input_file: "h" }, /h is too short: it has 8 bytes, but must have 16/],
    [{ in_feats: 6 }, /in_feats is 6/],
    [{ filter_path: undefined }, /--filter_path is missing/],
    [{ ref_file: undefined, ref_cell_file: undefined, verify: 1 }, /--ref_file is missing; or run with --verify 0/],
  ])("fails for %j", (change, message) => {
    const { heapBytes } = nn;
    expect(() => runTestbench(kind, { ...flags, ...change }, runDirectly(kind, 16))).toThrow(message);
    expect(nn.heapBytes).toBe(heapBytes);
  });

  if (kind === "gru") return;

  test("verifies the cell state too", () => {
    const files = runDirectly(kind, 16);
    files.cells[4 * (2 * OUTPUTS + 1)] ^= 1;
    expect(runTestbench(kind, flags, files).message).toMatch(/^frame 2: cell\[1\]/);
  });
});

describe.each(["conv2d_std", "conv1d_std", "conv2d_depth"])("cnn, %s", (kernel_name) => {
  test.each([
    [16, 16, -17],
    [8, 16, -9],
    [8, 8, -9],
    [-1, -1, 0],
  ])("gives what the kernels give for precisions %d x %d", (kernel_precision, inp_precision, acc_shift) => {
    for (const out_data_format of [0, 1]) {
      const flags = {
        ...{ kernel_name, kernel_precision, inp_precision, acc_shift, out_data_format, x_stride: 1, y_padding: 1 },
        ...{ input_height: 7, input_width: 5, input_channels: 3, channels_multiplier: 4, kernel_width: 2 },
        ...{ out_height: 4, out_width: 6, out_channels: 5 },
      };
      const files = {};
      runTestbench("conv", { ...flags, write_file: 1, write_inp_file_name: "in", write_out_file_name: "out" }, files);
      const result = runTestbench("cnn", { ...flags, read_inp_file_name: "in", read_ref_file_name: "out" }, files);
      expect(result).toMatchObject({ passed: true, verified: true, kernels: ["xa_nnlib_cnn_process"] });
    }
  });
});

test("cnn has no quantized form", () => {
  expect(() => runTestbench("cnn", { write_file: 1, kernel_precision: -5, inp_precision: -4 })).toThrow(
    /no sym8sxasym8s/,
  );
});
