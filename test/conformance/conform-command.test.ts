import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { temporaryFolder, xann } from "../support/cli.js";

const OPERATORS = new URL("../../golden/operators/", import.meta.url);

const ARGS = { p_out: { i8: 3 }, p_vec: { i8: [5, -6, 7] }, vec_length: 3 };
const RELU = { fn: "xa_nn_vec_relu_std_8_8", name: "mixed", args: ARGS, expect: { any: { p_out: { i8: "BQAH" } } } };

const line = (changes = {}) => JSON.stringify({ ...RELU, ...changes });
const expecting = (p_out, mode = "any") => ({ expect: { [mode]: { p_out } } });
const conform = (files, ...options) => xann("conform", temporaryFolder(files)(), ...options);

describe("kernel vectors", () => {
  test("are found in folders below, and may have a byte-order mark, CRLF and blank rows", async () => {
    const files = {
      "a/b.jsonl": `\ufeff${line()}\r\n\r\n${line({ version: 1, board: "rev B" })}\r\n`,
      "._b.jsonl": "?",
    };
    expect(await conform(files)).toEqual({
      status: 0,
      stdout: "2 passed, 0 failed in 1 file (double and single rounding)\n",
      stderr: "",
    });
  });

  test("are passed by position, unless their keys are the prototype's", async () => {
    const sorted = line({ args: { vec_length: 3, p_vec: ARGS.p_vec, p_out: ARGS.p_out } });
    const renamed = line({ args: { y: ARGS.p_out, x: ARGS.p_vec, n: 3 }, expect: { any: { y: { i8: [5, 0, 7] } } } });
    const path = temporaryFolder({ "v.jsonl": `${sorted}\n${renamed}` })("v.jsonl");
    expect((await xann("conform", path)).stdout).toMatch(/^2 passed, 0 failed/);
  });

  test("a mismatch names the function, the case, the first element, how many and by how much", async () => {
    const files = { "v.jsonl": `${line()}\n${line(expecting({ i8: [5, 1, 10] }, "single"))}` };
    const { status, stdout } = await conform(files);
    expect([status, ...stdout.split("\n")]).toEqual([
      1,
      'FAIL v.jsonl:2: xa_nn_vec_relu_std_8_8, case "mixed", single rounding: ' +
        "p_out[1] is 0, expected 1; 2 of 3 elements differ, by up to 3",
      "1 passed, 1 failed in 1 file (double and single rounding)",
      "",
    ]);
    expect(JSON.parse((await conform(files, "--json")).stdout)).toMatchObject({
      failures: [{ file: "v.jsonl", line: 2, difference: { index: 1, got: 0, want: 1, count: 2, largest: 3 } }],
    });
    expect((await conform(files, "--rounding", "double")).stdout).toMatch(/^1 passed, 0 failed, 1 skipped/);
  });

  test("a tolerance admits what is within it and no more", async () => {
    const near = (value) => line({ ...expecting({ i8: [5, 0, value] }), tolerance: { abs: 1 } });
    expect((await conform({ "v.jsonl": `${near(8)}\n${near(9)}` })).stdout).toMatch(/^FAIL v.jsonl:2[^]*1 passed/);
  });

  test("a name cannot move the terminal's cursor or forge a line", async () => {
    const { stdout } = await conform({
      "v.jsonl": line({ name: "\x1b[2J\n9 passed", ...expecting({ i8: 3 }, "double") }),
    });
    expect([stdout.includes("\x1b"), stdout.trim().split("\n").length]).toEqual([false, 2]);
  });

  const softmax = (p_scratch) => ({
    fn: "xa_nn_vec_softmax_asym8s_asym8s",
    args: {
      ...{ p_out: ARGS.p_out, p_vec: ARGS.p_vec },
      diffmin: -9,
      shift: 20,
      multiplier: 2 ** 30,
      length: 3,
      p_scratch,
    },
  });

  test.each([
    ['{"fn": ', /not one whole JSON value/],
    ["[]", /the line is \[\], but must be an object/],
    [line({ version: 2 }), /version is 2, but must be 1; a later format needs a later release/],
    [line({ fn: "free" }), /fn is "free", but must name a kernel/],
    [line({ fn: "xa_nn_conv1d_std_getsize" }), /a size query writes nothing to check/],
    [line({ args: { p_out: ARGS.p_out } }), /number of args is 1, but must be 3: p_out, p_vec, vec_length/],
    [line({ args: { ...ARGS, vec_length: "3" } }), /args.vec_length is "3"/],
    [line({ args: { ...ARGS, vec_length: 4 } }), /the call was refused: p_out is an Int8Array of length 3/],
    [line({ args: { ...ARGS, p_vec: { i9: 3 } } }), /type of args.p_vec is "i9"/],
    [line({ args: { ...ARGS, p_vec: { i8: "B?AH" } } }), /must be base64/],
    [line({ args: { ...ARGS, p_vec: { i16: "BQAH" } } }), /holds 3 bytes, but must hold a multiple of 2/],
    [line({ args: { ...ARGS, p_vec: { i8: [1, 200, 3] } } }), /args.p_vec.i8\[1\] is 200/],
    [line({ args: { ...ARGS, p_vec: { i8: 2 ** 40 } } }), /must be an integer in 0..268435456/],
    [line(softmax({ scratch: { fn: "alloc", args: [] } })), /must name a size query/],
    [
      line(softmax({ scratch: { fn: "get_softmax_scratch_size", args: [-4, -4, 0] } })),
      /refused: get_softmax.*length is 0/,
    ],
    [line({ tolerance: { absolute: 1 } }), /a key of tolerance is "absolute"/],
    [line({ tolerance: { abs: -1 } }), /tolerance.abs is -1/],
    [line({ expect: undefined }), /expect is missing/],
    [line({ expect: {} }), /nothing would be checked/],
    [line({ expect: { any: {} } }), /expect.any.p_out is missing/],
    [line({ expect: { any: { p_vec: ARGS.p_vec } } }), /expect.any.p_out is missing/],
    [line({ expect: { any: { out: ARGS.p_out } } }), /"out", but must be a key of args/],
    [line({ expect: { ...RELU.expect, single: RELU.expect.any } }), /has "any", so/],
    [line(expecting({ i8: [5, 0, 7] }, "both")), /"both", but must be "any", "double" or "single"/],
    [line(expecting({ i8: "" })), /expect.any.p_out is Int8Array\(0\), but args.p_out is Int8Array\(3\)/],
  ])("a bad one fails by file and line, and the others still run (%#)", async (bad, message) => {
    const { status, stdout } = await conform({ "v.jsonl": `${line()}\n\n${bad}\n${line()}` });
    expect(stdout).toMatch(new RegExp(`^FAIL v.jsonl:3: .*${message.source}[^]*2 passed, 1 failed`));
    expect(status).toBe(1);
  });
});

describe("a model golden", () => {
  const read = (name) => readFileSync(new URL(name, OPERATORS));
  const original = JSON.parse(read("abs_f32.golden.json").toString());
  const [first] = original.cases;
  const folder = (changes) => ({
    "m/abs_f32.tflite": read("abs_f32.tflite"),
    "m/abs.golden.json": JSON.stringify({ ...original, ...changes }, null, 1),
  });
  const withCase = (changes) => ({ cases: [{ ...first, ...changes }] });

  test("passes", async () => {
    expect(await conform(folder({}))).toMatchObject({ status: 0, stdout: expect.stringMatching(/^1 passed/) });
  });

  test.each([
    [
      withCase({ expect: { single: first.inputs } }),
      /abs_f32.tflite, case "random-1", single rounding: outputs\[0\]\[3\] is 0.29/,
    ],
    [withCase({ expect: { any: [{ f32: 2 }] } }), /outputs\[0\] is Float32Array\(33\), expected Float32Array\(2\)/],
    [withCase({ expect: { any: [] } }), /cases\[0\].expect.any is \[\], but must not be empty/],
    [withCase({ inputs: [{ i8: 33 }] }), /case "random-1".*Int8Array/],
    [{ cases: [] }, /cases is \[\], but must not be empty/],
    [{ trace: [{ op: 0, tensor: 1, sha256: "0".repeat(16) }] }, /case "trace".*operator 0 \(ABS\) has the hash/],
    [{ trace: [{ op: 5, tensor: 1, sha256: "0".repeat(16) }] }, /the model has no operator 5/],
    [{ model: "other.tflite" }, /other.tflite: no such file/],
    [{ model: "../abs_f32.tflite" }, /must name a file in the same folder/],
  ])("fails with its cause (%#)", async (changes, message) => {
    const { status, stdout } = await conform(folder(changes));
    expect(stdout).toMatch(new RegExp(`^FAIL m/abs.golden.json: .*${message.source}`));
    expect(status).toBe(1);
  });
});

test.each([
  [{ "notes.txt": "" }, [], /nothing was checked: there is no .jsonl/],
  [{ "v.jsonl": JSON.stringify([RELU], null, 2) }, [], /^FAIL v.jsonl: line 1 starts indented JSON.*\n0 passed/],
  [{ "v.jsonl": "\n" }, [], /FAIL v.jsonl: the file holds no vector/],
  [{ "v.jsonl": line(expecting({ i8: 3 }, "single")) }, ["--rounding", "double"], /nothing was checked/],
  [{ "m.golden.json": '{\n"model": "m",\n}' }, [], /FAIL m.golden.json: invalid JSON on line 3/],
])("to check nothing is a failure (%#)", async (files, options, message) => {
  const { status, stdout, stderr } = await conform(files, ...options);
  expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("a folder that does not exist is named", async () => {
  expect(await xann("conform", "no-such-folder")).toMatchObject({
    status: 1,
    stderr: "xann: no-such-folder: no such file or folder\n",
  });
});

test("without a folder, the package's own vectors and models run", async () => {
  const report = JSON.parse((await xann("conform", "--rounding", "single", "--json")).stdout);
  const models = readdirSync(OPERATORS).filter((name) => name.endsWith(".tflite"));
  expect(report).toMatchObject({ passed: 1784 + models.length, failures: [] });
});
