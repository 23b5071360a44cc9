import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { encodeNpy } from "../../src/cli/formats/npy.js";
import { bytesOf } from "../../src/runtime/arrays.js";
import { temporaryFolder, xann } from "../support/cli.js";
import { echoModel } from "./support.js";

const [QUANTIZE, RESHAPE] = [114, 22];

/** Copies, divides by 8, and copies again. */
const model = writeTflite({
  tensors: [1, 1, 8, 8].map((scale) => ({ type: "int8", shape: [2, 2], scale })),
  operators: [RESHAPE, QUANTIZE, RESHAPE].map((code, index) => ({ code, inputs: [index], outputs: [index + 1] })),
  inputs: [0],
  outputs: [3],
});

const int8 = (...values: number[]) => bytesOf(Int8Array.from(values));
const INPUT = int8(10, 11, 20, -12);
const DOUBLE = int8(1, 2, 3, -2);
const SINGLE = int8(1, 1, 3, -1);

function withDump(files: Record<string, string | Uint8Array>, ownModel = model, input = INPUT) {
  const inDump = Object.entries(files).map(([name, contents]) => [`dump/${name}`, contents]);
  const path = temporaryFolder({ "m.tflite": ownModel, "in.bin": input, ...Object.fromEntries(inDump) });
  const run = (...flags: string[]) => xann("run", path("m.tflite"), "--input", path("in.bin"), ...flags);
  return { path, run, compare: (...flags: string[]) => run("--compare", path("dump"), ...flags) };
}

describe("--dump", () => {
  test("writes the input, each operator's output and a manifest", async () => {
    const { path, run } = withDump({});
    await run("--dump", path("a/b"));
    const names = ["input0.bin", "manifest.json", "op000_RESHAPE.bin", "op001_QUANTIZE.bin", "op002_RESHAPE.bin"];
    expect(readdirSync(path("a/b"))).toEqual(names);
    expect(bytesOf(readFileSync(path("a/b/op001_QUANTIZE.bin")))).toEqual(DOUBLE);
    const manifest = JSON.parse(readFileSync(path("a/b/manifest.json"), "utf8"));
    expect(manifest).toMatchObject({ format: "xann-dump", version: 1, rounding: "double", frame: 0 });
    expect(manifest.tensors[2]).toMatchObject({
      file: names[3],
      op: 1,
      tensor: 2,
      type: "int8",
      shape: [2, 2],
      scale: 8,
    });
    expect((await xann("run", path("m.tflite"), "--compare", path("a/b"))).stdout).toMatch(
      /4 of the model's 4 tensors:\nAll match/,
    );
  });

  test("replaces an earlier dump whole, and leaves other files alone", async () => {
    const { path, run } = withDump({ "notes.md": "mine", "echo.tflite": echoModel({ type: "int8", shape: [4] }) });
    await run("--dump", path("dump"));
    await xann("run", path("dump/echo.tflite"), "--input", path("in.bin"), "--dump", path("dump"));
    expect(readdirSync(path("dump"))).toEqual([
      "echo.tflite",
      "input0.bin",
      "manifest.json",
      "notes.md",
      "op000_RESHAPE.bin",
    ]);
  });

  test("never overwrites a device's dump", async () => {
    const { path, run } = withDump({ "op001_QUANTIZE.bin": SINGLE });
    expect(await run("--dump", path("dump"))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/choose another folder/),
    });
    expect(bytesOf(readFileSync(path("dump/op001_QUANTIZE.bin")))).toEqual(SINGLE);
  });
});

describe("--compare", () => {
  // These rows are version 1 of the format. They may be added to, but never changed.
  test.each<[string, string | Uint8Array]>([
    ["op001_QUANTIZE.bin", SINGLE],
    ["op1.raw", SINGLE],
    ["op001-0.bin", SINGLE],
    ["1.bin", SINGLE],
    ["tensor2_model.dense.npy", encodeNpy(Int8Array.from(SINGLE), "int8", [2, 2])],
    ["op_1.txt", "1, 1, 3, -1\r\n"],
    ["op1.json", "[8.1, 7.9, 24, -8]"],
  ])("reads %s, and finds that the other rounding explains it", async (name, contents) => {
    const manifest = '{"format": "xann-dump", "version": 1, "later": true}';
    const { compare } = withDump({ [name]: contents, "manifest.json": manifest });
    const { status, stdout } = await compare();
    expect(status).toBe(1);
    expect(stdout).toContain(`First difference: operator 1 (QUANTIZE), in ${name}.`);
    expect(stdout).toContain("2 of 4 values differ, by up to 1. The first is at [0, 1]: 2 here, 1 in the dump.");
    expect(stdout).toContain("with --rounding single, all tensors match");
    expect((await compare("--rounding", "single")).status).toBe(0);
  });

  test("says when rounding does not explain it, and which operators it could not check", async () => {
    const { compare } = withDump({
      "op0.bin": INPUT,
      "output0.bin": int8(1, 2, 9, -2),
      "tensor99.bin": INPUT,
      "log.md": "",
    });
    expect(JSON.parse((await compare("--json")).stdout).comparison).toMatchObject({
      matches: false,
      first: { op: 2, difference: { count: 1, largest: 6, first: { index: 2, ours: 3, theirs: 9 } } },
      unchecked: [1],
      otherRounding: { rounding: "single", explains: false },
      ignoredFiles: ["log.md", "tensor99.bin"],
    });
    expect((await compare()).stdout).toMatch(
      /does not explain it.\nThe cause may lie earlier: the dump lacks operator 1\./,
    );
  });

  test("names the next difference when rounding explains only the first", async () => {
    const { stdout } = await withDump({ "op1.bin": SINGLE, "op2.bin": int8(0, 0, 0, 0) }).compare();
    expect(stdout).toContain("with --rounding single, operator 2 (RESHAPE) differs next");
  });

  test("blames the input first", async () => {
    const { stdout } = await withDump({ "input0.bin": int8(0, 0, 0, 0), "op1.bin": SINGLE }).compare();
    expect(stdout).toMatch(/First difference: input 0[^]*different inputs/);
  });

  test("lets floats differ by --tolerance, but never a NaN from a number", async () => {
    const floats = (...values: number[]) => bytesOf(Float32Array.from(values));
    const statusOf = async (theirs: Uint8Array, ...flags: string[]) =>
      (
        await withDump({ "op0.bin": theirs }, echoModel({ type: "float32", shape: [2] }), floats(1, NaN)).compare(
          ...flags,
        )
      ).status;
    expect(await statusOf(floats(1.001, NaN))).toBe(1);
    expect(await statusOf(floats(1.001, NaN), "--tolerance", "0.01")).toBe(0);
    expect(await statusOf(floats(1, 1), "--tolerance", "0.01")).toBe(1);
  });

  test.each<[Record<string, string | Uint8Array>, RegExp]>([
    [{ "input0.bin": INPUT, "layer.bin": DOUBLE }, /no file holds an operator's output/],
    [{ "op1.bin": int8(1, 2) }, /op1.bin: there are 2 bytes, but the tensor \(int8 2x2\) has 4/],
    [{ "op7.bin": DOUBLE }, /op7.bin: the model has no such tensor/],
    [{ "op1.bin": DOUBLE, "manifest.json": '{"format": "xann-dump", "version": 2}' }, /has version 2/],
  ])("refuses dump %#", async (files, message) => {
    expect(await withDump(files).compare()).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});
