import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { TESTBENCHES } from "../../src/conformance/testbench/index.js";
import { temporaryFolder, xann } from "../support/cli.js";
import { fileOf } from "./host.js";

const RELU = "-activation relu_std -inp_precision 8 -out_precision 8 -num_elements 3";
const DATA = { "in.bin": fileOf(Int8Array.of(1, -2, 3, -4, 5, 6)), "ref.bin": fileOf(Int8Array.of(1, 0, 3, 0, 5, 6)) };

/** Words that end in ".bin" are names in the folder. */
function testbench(line: string, pathOf = (name) => name) {
  return xann("testbench", ...line.split(" ").map((word) => (word.endsWith(".bin") ? pathOf(word) : word)));
}

describe("with flags", () => {
  const verify = `activation ${RELU} -read_inp_file_name in.bin -read_ref_file_name ref.bin`;

  test("a run that equals its reference passes, with its time", async () => {
    const { status, stdout } = await testbench(verify, temporaryFolder(DATA));
    expect(stdout).toMatch(/^PASS xa_nn_vec_relu_std_8_8, 2 frames, [\d.]+ us a frame: equal to the reference\n$/);
    expect(status).toBe(0);
  });

  test("a mismatch is located, and the output is still written", async () => {
    const pathOf = temporaryFolder({ ...DATA, "ref.bin": fileOf(Int8Array.of(1, 0, 3, 0, 9, 7)) });
    const { status, stdout } = await testbench(`${verify} -write_out_file_name out.bin`, pathOf);
    expect(stdout).toMatch(/^FAIL .*: frame 1: output\[1\] is 5, expected 9; 2 of 6 elements differ, by up to 4\n$/);
    expect([status, ...readFileSync(pathOf("out.bin"))]).toEqual([1, 1, 0, 3, 0, 5, 6]);
  });

  test.each([
    ["-frames 3 -verify 0", /in\.bin is too short: it has 6 bytes, but must have 9 \(3 x 3 a frame\)/],
    ["-read_ref_file_name none.bin", /none\.bin: no such file/],
    ["-write_out_file_name ref.bin", /ref\.bin: this file is also being read/],
    ["-write_inp_file_name out.bin", /out\.bin: two outputs have this name/],
    ["-out_precision 16", /name no kernel: there is no xa_nn_vec_relu_std_8_16, only the variants 32_32, f32_f32/],
    ["-activation activation_min_max -activation_min 1", /activation_min is 1, but must not exceed/],
    ["-write_file 1 -frames 2000000000", /the limit is 1073741824/],
    ["-write_file 1 -num_elements 2000000000", /heap has no room/],
  ])("%s fails, and no file is touched", async (flags, message) => {
    const pathOf = temporaryFolder(DATA);
    const { status, stdout } = await testbench(`${verify} -write_out_file_name out.bin ${flags}`, pathOf);
    expect(stdout).toMatch(message);
    expect([status, stdout.slice(0, 4), existsSync(pathOf("out.bin"))]).toEqual([1, "FAIL", false]);
    expect([...readFileSync(pathOf("ref.bin"))]).toEqual([...DATA["ref.bin"]]);
  });

  test("writes the output of a run without a reference, unless told to verify", async () => {
    const pathOf = temporaryFolder(DATA);
    const write = `activation ${RELU} -read_inp_file_name in.bin -write_out_file_name out.bin`;
    expect((await testbench(`${write} -verify 1`, pathOf)).stdout).toMatch(/-read_ref_file_name is missing/);
    expect((await testbench(write, pathOf)).stdout).toMatch(/^PASS .*not verified/);
    expect([...readFileSync(pathOf("out.bin"))]).toEqual([...DATA["ref.bin"]]);
  });

  test.each([
    ["pool -frames 1", /-read_inp_file_name is missing; or make up inputs with -write_file 1/],
    [`activation ${RELU} -read_inp_file_name in.bin`, /-read_ref_file_name is missing; or run with -verify 0/],
    [
      "matXvec -write_file 1 -bias_precision 8",
      /-bias_precision is 8 \(8\), but xa_nn_matXvec_16x16_16 has Int16Array/,
    ],
    ["reorg -write_file 1 -kernel_name pad", /needs -inp_shape/],
    ["pool -write_file 1 -kernel_height 17 --strict", /kernel_height is 17.*strict mode/],
  ])("%s fails", async (line, message) => {
    expect(await testbench(line, temporaryFolder(DATA))).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(message),
    });
  });

  test.each([
    ["fft", /there is no testbench "fft", only matXvec, conv/],
    ["pool -rows 4", /"-rows" is not a flag of this testbench/],
    ["pool -frames", /-frames needs a value/],
    ["pool -frames -verify 0", /-frames needs a value/],
    ["pool -frames 0", /-frames is 0, but must be an integer in 1\.\./],
    ["pool -x_stride 1.5", /-x_stride is "1.5", but must be an integer/],
    ["conv -out_multiplier 0x80000000", /-out_multiplier is 2147483648/],
    ["conv -inp_precision 7", /-inp_precision is 7, but must be one of/],
    ["basic -val_memset 1,5", /-val_memset is "1,5", but must be a number/],
    ["reorg -inp_shape 1 2.5", /-inp_shape is "2.5", but must be an integer/],
  ])("%s is a mistake of usage", async (line, message) => {
    expect(await testbench(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  test.each(["matXvec", "xa_nn_conv_test", "activation", "pool", "NORM", "reorg -out_height 32 -out_width 32"])(
    "%s verifies what it wrote",
    async (start) => {
      const pathOf = temporaryFolder();
      await testbench(`${start} -write_file 1 -write_inp_file_name in.bin -write_out_file_name out.bin`, pathOf);
      const { stdout } = await testbench(
        `${start} -read_inp_file_name in.bin -read_ref_file_name out.bin --json`,
        pathOf,
      );
      expect(JSON.parse(stdout)).toMatchObject({ passed: 1, failed: 0, runs: [{ frames: 2, verified: true }] });
    },
  );

  test("--rounding reaches the kernel, and basic numbers its files", async () => {
    const pathOf = temporaryFolder({ "one.bin": Uint8Array.of(1) });
    const line =
      "basic -kernel_name elm_requantize -inp_precision -4 -out_precision -4 -io_length 1 -frames 1 " +
      "-input1_zero_bias 0 -output_zero_bias 0 -output_multiplier 0x40000000 -output_left_shift -1 " +
      "-read_inp1_file_name one.bin -read_ref_file_name one.bin";
    expect((await testbench(line, pathOf)).status).toBe(0);
    expect((await testbench(`${line} --rounding single`, pathOf)).stdout).toMatch(/is 0, expected 1/);
  });

  test.each(["-h", "-help", "--help"])("%s lists every flag of a testbench", async (help) => {
    for (const [kind, { flags }] of Object.entries(TESTBENCHES)) {
      const { status, stdout } = await testbench(`${kind} ${help}`);
      expect([status, Object.keys(flags).filter((name) => !stdout.includes(`-${name} `))]).toEqual([0, []]);
    }
  });
});

describe("with a parameter file", () => {
  const ROW = `${RELU} -read_inp_file_name in.bin -read_ref_file_name ref.bin`;
  const run = (text: string, kind = "activation", files = {}) =>
    xann("testbench", kind, temporaryFolder({ ...DATA, ...files, "rows.txt": text })("rows.txt"));

  test("each row starts from the defaults, with names relative to the file", async () => {
    const text = `\ufeff# ReLU\r\n\r\n${ROW} -frames 1 # one\r\n \t\r\n${ROW} -read_ref_file_name "my #2.bin"\r\n`;
    const { status, stdout } = await run(text, "activation", { "my #2.bin": DATA["ref.bin"] });
    expect(stdout).toMatch(/^PASS \S+rows\.txt:3: .*1 frame,.*\nPASS \S+:5: .*2 frames,.*\n2 passed, 0 failed\n$/);
    expect(status).toBe(0);
  });

  test("a row that fails does not stop the next", async () => {
    const { status, stdout } = await run(`${ROW} -frames 9\n${ROW}`);
    expect([status, stdout.split("\n").map((line) => line.slice(0, 4))]).toEqual([1, ["FAIL", "PASS", "1 pa", ""]]);
  });

  test("a list may be quoted or bare", async () => {
    const row = "-kernel_name pad -inp_shape \"1 2\" -out_shape 2 3 -pad_values 1 0 '0 1' -pad_value 7 -frames 1";
    const files = { "ref.bin": fileOf(Int8Array.of(7, 7, 7, 1, -2, 7)) };
    const { stdout } = await run(`${row} -read_inp_file_name in.bin -read_ref_file_name ref.bin`, "reorg", files);
    expect(stdout).toMatch(/^PASS.*equal to the reference/);
  });

  test.each([
    [`${ROW}\n\n-frames two`, /rows\.txt: line 3: -frames is "two"/],
    [`${ROW}\n-read_inp_file_name "in.bin`, /rows\.txt: line 2: the quote " is not closed/],
    ["# nothing\n", /rows\.txt: the file has no row/],
  ])("a malformed one is refused before any row runs", async (text, message) => {
    expect(await run(text)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });

  test("without arguments, it is the testbench's own", async () => {
    expect((await testbench("activation")).stderr).toMatch(/paramfilesimple_activations\.txt: no such file/);
  });
});
