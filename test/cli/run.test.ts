import { mkdirSync, readFileSync, readdirSync, readlinkSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { writeFiles } from "../../src/cli/files.js";
import { decodeNpy } from "../../src/cli/formats/npy.js";
import { runProgram } from "../../src/cli/program.js";
import { bytesOf } from "../../src/runtime/arrays.js";
import { Recorder, temporaryFolder, xann } from "../support/cli.js";
import { echoModel, utf16, xxd } from "./support.js";

const scores = { type: "int8", shape: [1, 3], scale: 0.5, zeroPoint: 1 } as const;
const model = echoModel(scores);
const frames = bytesOf(Int8Array.of(3, 9, -1, 7, 1, 2));

/** Runs `xann` in a folder of files. A word with a dot in it is a file there. */
function inFolder(files: Record<string, string | Uint8Array> = {}) {
  const path = temporaryFolder({ "m.tflite": model, "one.bin": frames.subarray(0, 3), "two.bin": frames, ...files });
  const args = (line: string) => line.split(" ").map((word) => word.replace(/[\w/]+\.\w+$/, (name) => path(name)));
  return {
    path,
    args,
    run: (line: string) => xann(...args(line)),
    text: (name: string) => readFileSync(path(name), "utf8"),
  };
}

describe("what run prints", () => {
  test("is the greatest values of one frame, dequantized and named", async () => {
    const { stdout } = await inFolder({ "names.txt": "no\nyes\nmaybe\n" }).run(
      "run m.tflite --input one.bin --labels names.txt --top 2",
    );
    expect(stdout.split("\n").slice(2)).toEqual([
      'Output "out0": int8 1x3, the 2 greatest values',
      "  index  label   value  int8",
      "      1  yes    4.0000     9",
      "      0  no     1.0000     3",
      "",
    ]);
  });

  test("is the greatest value of each of many frames", async () => {
    const { stdout } = await inFolder().run("run m.tflite --input two.bin");
    expect(stdout).toMatch(/2 frames of int8 1x3[^]*\n +0 +1 +4.0000 +9\n +1 +0 +3.0000 +7\n$/);
  });

  test("says which lines of a table were passed over", async () => {
    const { stdout } = await inFolder({ "in.csv": "Tuesday\nx\n0.5\n1\n2\n" }).run("run m.tflite --input in.csv");
    expect(stdout).toContain("(real values from line 3 on, quantized)");
  });

  test("has no control characters from a model or a label", async () => {
    const { run } = inFolder({
      "e.tflite": echoModel({ ...scores, name: "a\x1b[2Jb" }),
      "names.txt": "\x1b]0;x\x07\n\x9b1m\n\u202ec",
    });
    for (const line of ["inspect e.tflite", "run e.tflite --input one.bin --labels names.txt"]) {
      for (const { status, stdout } of [await run(line), await run(`${line} --json`)]) {
        expect(status).toBe(0);
        expect(stdout).not.toMatch(/[^\n\P{Cc}]|\u202e/u);
      }
    }
  });

  test("has a progress bar on a terminal only", async () => {
    const { args } = inFolder();
    for (const isTTY of [true, false]) {
      const stderr = Object.assign(new Recorder(), { isTTY });
      await runProgram(args("run m.tflite --input two.bin"), { stdout: new Recorder(), stderr });
      expect(stderr.text.includes("/2 frames")).toBe(isTTY);
    }
  });
});

describe("output files", () => {
  test("hold all frames in each format", async () => {
    const { run, path, text } = inFolder({ "names.txt": "=1+1\n-x\nc, d" });
    for (const name of ["o.bin", "o.npy", "o.json", "o.csv"])
      await run(`run m.tflite --input two.bin --labels names.txt --output ${name}`);
    expect(bytesOf(readFileSync(path("o.bin")))).toEqual(frames);
    expect(decodeNpy(readFileSync(path("o.npy")))).toMatchObject({ values: new Int8Array(frames), shape: [2, 3] });
    expect(JSON.parse(text("o.json")).outputs[0]).toMatchObject({
      values: [
        [3, 9, -1],
        [7, 1, 2],
      ],
      real: [
        [1, 4, -1],
        [3, 0, 0.5],
      ],
    });
    expect(text("o.csv")).toBe(`"'=1+1","'-x","c, d"\n3,9,-1\n7,1,2\n`);
  });

  test("hold real values on request", async () => {
    const { run, text } = inFolder();
    await run("run m.tflite --input one.bin --output o.csv --output-values real");
    expect(text("o.csv")).toBe("out0[0],out0[1],out0[2]\n1,4,-1\n");
  });

  test("are left as they were by a failure, and never replace an input", async () => {
    const { run, path, text } = inFolder({ "o.bin": "old", "bad.bin": "12" });
    expect((await run("run m.tflite --input bad.bin --output o.bin")).status).toBe(1);
    expect((await run("run m.tflite --input one.bin --output m.tflite")).stderr).toMatch(/also being read/);
    const before = readdirSync(path());
    expect(() =>
      writeFiles([
        [path("o.bin"), "new"],
        [path("none/o.bin"), "new"],
      ]),
    ).toThrow(/folder does not exist/);
    expect([text("o.bin"), readdirSync(path())]).toEqual(["old", before]);
  });

  test("are written through a symbolic link", async () => {
    const { run, path, text } = inFolder({ "target.csv": "old" });
    symlinkSync(path("target.csv"), path("link.csv"));
    await run("run m.tflite --input one.bin --output link.csv");
    expect([readlinkSync(path("link.csv")), text("target.csv").endsWith("3,9,-1\n")]).toEqual([
      path("target.csv"),
      true,
    ]);
  });
});

describe("several inputs and outputs", () => {
  const files = {
    "pair.tflite": echoModel(scores, { type: "int64", shape: [1] }),
    "id.txt": "5000000000\n",
    "three.txt": "1\n2\n3\n",
  };

  test.each([
    "--input two.bin --input id.txt",
    "--input in1=id.txt --input two.bin",
    "--input 1=id.txt --input 0=two.bin",
  ])("are given as %s, and one frame is repeated", async (inputs) => {
    const { run, text } = inFolder(files);
    await run(`run pair.tflite ${inputs} --output o.csv`);
    expect(text("o.csv")).toBe("out0[0],out0[1],out0[2],out1[0]\n3,9,-1,5000000000\n7,1,2,5000000000\n");
  });

  test("may share a JSON file, and be written apart", async () => {
    const { run, path } = inFolder({ ...files, "all.json": '{"in1": [7], "in0": [0.5, 1, 1.5]}' });
    await run("run pair.tflite --input all.json --output out1=b.bin --output a.bin");
    expect([[...readFileSync(path("a.bin"))], readFileSync(path("b.bin")).readBigInt64LE()]).toEqual([[2, 3, 4], 7n]);
  });

  test.each([
    ["--input one.bin", 2, /for each input: the model's inputs are "in0" \(int8 1x3\), "in1" \(int64 1\)/],
    ["--input two.bin --input three.txt", 1, /two.bin has 2 frames, .*three.txt has 3 frames/],
    ["--input one.bin --input id.txt --output o.bin", 2, /a raw file holds one output/],
  ])("refuse %s", async (flags, status, message) => {
    expect(await inFolder(files).run(`run pair.tflite ${flags}`)).toEqual({
      status,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

test("state is kept between frames, unless --reset is given", async () => {
  const row = { type: "int8", scale: 1 } as const;
  const tensors = [
    { ...row, shape: [1, 1, 1, 3] },
    { ...row, shape: [1, 2, 1, 3] },
  ];
  const buffer = writeTflite({
    tensors,
    operators: [{ code: "CIRCULAR_BUFFER", inputs: [0], outputs: [1] }],
    inputs: [0],
    outputs: [1],
  });
  const { run } = inFolder({ "b.tflite": buffer });
  const secondFrame = async (flags: string) =>
    JSON.parse((await run(`run b.tflite --input two.bin ${flags}`)).stdout).outputs[0].values[1];
  expect(await secondFrame("--json")).toEqual([3, 9, -1, 7, 1, 2]);
  expect(await secondFrame("--json --reset")).toEqual([0, 0, 0, 7, 1, 2]);
  await run("run b.tflite --input two.bin --frame 1 --dump d.dir");
  expect((await run("run b.tflite --input two.bin --compare d.dir")).status).toBe(0);
  expect((await run("run b.tflite --input two.bin --compare d.dir --reset")).status).toBe(1);
});

test("a model may be an array in C source, among others", async () => {
  const source = `\ufeff#include "model.h"\r\nconst int sizes[] = {1, 2};\r\n${xxd("g_model", model)}`;
  const { run } = inFolder({ "m.cc": source, "wide.cc": utf16(source, "le"), "m.txt": xxd("m", model) });
  for (const name of ["m.cc", "wide.cc", "m.txt"])
    expect((await run(`run ${name} --input one.bin`)).stdout).toMatch(/1 +4.0000 +9/);
});

describe("a user's mistake", () => {
  test.each([
    ["run none.tflite --input one.bin", 1, /none.tflite: no such file/],
    ["run m.tflite --input a.dir", 1, /a.dir: this is a folder/],
    ["run one.bin --input one.bin", 1, /one.bin: expected a .tflite model/],
    ["run m.tflite --input one.bin --output none/o.bin", 1, /its folder does not exist/],
    ["run m.tflite --input one.bin --limit maxFileBytes=10", 1, /maxFileBytes is 10/],
    ["run m.tflite", 2, /give --input FILE/],
    ["run m.tflite --input one.bin --rounding up", 2, /double, single/],
    ["run m.tflite --input one.bin --top 0", 2, /from 1 to 1000/],
    ["run m.tflite --input one.bin --output o.png", 2, /output can be raw/],
    ["run m.tflite --inptu one.bin", 2, /Did you mean --input/],
    ["inspect", 2, /missing required argument/],
    ["walk", 2, /unknown command/],
  ])("%s", async (line, status, message) => {
    const { run, path } = inFolder();
    mkdirSync(path("a.dir"));
    expect(await run(line)).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
    if (line !== "walk") expect(JSON.parse((await run(`${line} --json`)).stdout).error.message).toMatch(message);
  });
});

test("inspect describes a model, and fails on one that cannot run", async () => {
  const operators = [{ code: "MY_OP", inputs: [0], outputs: [1] }];
  const { run } = inFolder({
    "u.tflite": writeTflite({ tensors: [scores, scores], operators, inputs: [0], outputs: [1] }),
  });
  const good = await run("inspect m.tflite");
  expect(good.status).toBe(0);
  expect(good.stdout).toMatch(/input 0 +int8 1x3 +0.5 +1 +-64.5 to 63 +in0[^]*0 +RESHAPE +1x3/);
  expect(await run("inspect u.tflite")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/cannot run.*\n.*MY_OP/),
  });
});

test("every command has --help and --json", async () => {
  const commands = [...(await xann("--help")).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["run", "inspect"]));
  for (const name of commands)
    expect(await xann(name, "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--json") });
});
