import { existsSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { NETWORKS, NMP, planNetwork } from "xann/npu";
import { FRAME_SAMPLES, buildNetwork } from "../../examples/dtmf/network.js";
import { runProgram } from "../../src/cli/program.js";
import { TiledMachine } from "../../src/npu/machine/machine.js";
import { tryLayers, withExactSums } from "../../src/npu/machine/trial.js";
import { runtimeOf } from "../../src/runtime/runtime.js";
import { Recorder, temporaryFolder, xann } from "../support/cli.js";
import { instances } from "../support/instances.js";
import { layerOf } from "./arbitraries.js";
import { modelOf } from "./layer-model.js";

const tileJson = async (...args: string[]) => JSON.parse((await xann("tile", ...args, "--json")).stdout);
const LENET = planNetwork(NETWORKS["lenet-5"], NMP);

describe("planning", () => {
  it("prints a network's table beside the paper's, and marks what the paper does not state", async () => {
    const { status, stdout } = await xann("tile", "lenet-5");
    expect(status).toBe(0);
    expect(stdout).toMatch(/^c5 +KS&OFM +IS +16x5x5 +8x1x1 +16\.9 /m);
    expect(stdout).toMatch(/^paper's Table II +199 +231 +202 +224 +231 +199 +233 +228$/m);
    expect(stdout).toMatch(/recalled, unchecked: clockGHz 1, macsPerCycle 8, bandwidthGBps 17\n +assumed: /);
    expect(stdout).toContain("does not reproduce them");
  });

  it("exports the plan as JSON and as CSV", async () => {
    expect(await tileJson("lenet-5")).toMatchObject({ hardware: NMP, plan: LENET });
    const { data } = Papa.parse((await xann("tile", "lenet-5", "--csv")).stdout.trim(), {
      header: true,
      dynamicTyping: true,
    });
    expect(data).toMatchObject(LENET.layers.map(({ name, timeUs, bytes, tile }) => ({ name, timeUs, bytes, ...tile })));
  });

  it("reads both file formats, with or without a version", async () => {
    const layers = NETWORKS["lenet-5"];
    const path = temporaryFolder({
      "table.json": JSON.stringify({ version: 1, name: "mine", layers }),
      bare: Buffer.from(`\ufeff${JSON.stringify(layers)}`, "utf16le"),
      "npu.json": '{ "version": 1, "name": "small", "inputBufferBytes": 512, "clockGHz": 2 }',
      "window.json": '{ "machine": "window", "depth": 8 }',
    });
    const plan = planNetwork(layers, { ...NMP, inputBufferBytes: 512, clockGHz: 2 });
    const standing = { clockGHz: "given", bandwidthGBps: "recalled" };
    for (const table of ["table.json", "bare"])
      expect(await tileJson(path(table), "--npu", path("npu.json"))).toMatchObject({ plan, standing });
    expect(await tileJson("yolov2-tiny", "--npu", path("window.json"))).toMatchObject({
      hardware: { depth: 8 },
      host: [{ op: 8 }],
    });
  });

  it("sweeps every combination, past machines that have no plan", async () => {
    const { sweep } = await tileJson(
      "lenet-5",
      "--sweep",
      "inputBufferBytes=10,8192",
      "--sweep",
      "multicast=true,false",
    );
    const unicast = planNetwork(NETWORKS["lenet-5"], { ...NMP, multicast: false });
    expect(sweep.map(({ plan, error }) => plan?.timeUs ?? error)).toEqual([
      ...Array(2).fill(expect.stringContaining("40 bytes are missing")),
      LENET.timeUs,
      unicast.timeUs,
    ]);
    expect((await xann("tile", "lenet-5", "--sweep", "tles=1,4")).stdout).toMatch(/^ +4 +24\.2 .* 1,068 /m);
  });
});

describe("--execute", () => {
  const verified = { outputsMatch: true, countsMatch: true, problems: [] };

  it("verifies a model on both machines, and a table on made-up data", async () => {
    const path = temporaryFolder({
      "tones.tflite": buildNetwork(),
      "frame.bin": new Uint8Array(FRAME_SAMPLES).map((_, i) => i * i),
      "conv.tflite": modelOf(layerOf(7, 20, 3, 3)).bytes,
      "grouped.json": JSON.stringify([
        layerOf(6, 6, 9, 3, { groups: 3, batches: 2 }),
        layerOf(6, 4, 4, 3, { dataBits: 8 }),
      ]),
    });
    const tones = await tileJson(path("tones.tflite"), "--execute", "--input", path("frame.bin"));
    expect(tones.execution).toMatchObject({ ...verified, counted: { bytes: tones.plan.bytes } });
    expect((await xann("tile", path("tones.tflite"))).stdout).toMatch(/On the host, and not timed: .*1 SOFTMAX/);
    for (const npu of ["nmp", "window"]) {
      for (const file of ["conv.tflite", "grouped.json"]) {
        const { execution, plan } = await tileJson(path(file), "--npu", npu, "--execute");
        expect([execution, plan.timeUs > 0]).toMatchObject([verified, true]);
      }
    }
  });

  it("claims no success on a machine that takes none of the layers", async () => {
    for (const sweep of [[], ["--sweep", "depth=4,8"]]) {
      const { stdout } = await xann("tile", "lenet-5", "--npu", "window", "--execute", ...sweep);
      expect(stdout).toContain("nothing to verify");
      expect(stdout).not.toMatch(/bit for bit|verified|Reads saved/);
    }
  });

  it("would notice a wrong layer", () => {
    const runtime = runtimeOf(instances.double);
    const layers = NETWORKS["lenet-5"].map((layer) => withExactSums(layer, { dataBits: 8 }));
    const onTile = ({ layer, weights }) => layer === 1 && (weights[0] ^= 0x40);
    expect(
      tryLayers(runtime, new TiledMachine(runtime, NMP, layers, planNetwork(layers, NMP), { onTile }), layers),
    ).toEqual(["c3"]);
  });

  it.each([true, false])("draws a progress bar only on a terminal: %s", async (isTTY) => {
    const streams = { stdout: new Recorder(), stderr: Object.assign(new Recorder(), { isTTY }) };
    expect(await runProgram(["tile", "lenet-5", "--execute"], streams)).toBe(0);
    expect(/\d+\/\d+ tiles/.test(streams.stderr.text)).toBe(isTTY);
  });
});

describe("exports", () => {
  const NAMES = ['</title><script>alert("x")</script>', "=SUM(A1),\u001b[2J"];

  it.each([
    [
      "nmp",
      [
        "Roofline",
        "Time of each layer",
        "Buffer use of each layer",
        "Burst against volume planning",
        "Fixed strategies against free choice",
      ],
    ],
    ["window", ["Cycles of each layer", "Reads of the feature map"]],
  ])("for %s hold the charts, load nothing, and keep names as text", async (npu, charts) => {
    const layers = NAMES.map((name) => layerOf(8, 4, 4, 3, { name }));
    const path = temporaryFolder({ "net.json": JSON.stringify({ name: "<img src=x>", layers }) });
    const { stdout } = await xann(
      "tile",
      path("net.json"),
      "--npu",
      npu,
      "--report",
      path("out.html"),
      "--csv",
      path("out.csv"),
    );
    const [html, csv] = ["out.html", "out.csv"].map((name) => readFileSync(path(name), "utf8"));
    for (const chart of charts) expect(html).toContain(`aria-label="${chart}"`);
    expect(html).not.toMatch(/<script|<img|<link|url\(|href=|NaN|Infinity|undefined/);
    expect(html).toContain("&#60;script&#62;");
    expect(Papa.parse(csv.trim()).data.map(([name]) => name)).toEqual(["name", NAMES[0], "'=SUM(A1),\ufffd[2J"]);
    expect(stdout + html).not.toContain("\u001b");
  });

  it("chart a sweep", async () => {
    const path = temporaryFolder();
    await xann("tile", "lenet-5", "--sweep", "weightBufferBytes=1,4096", "--report", path("out.html"));
    expect(readFileSync(path("out.html"), "utf8")).toMatch(/weightBufferBytes 1<.*no plan.*weightBufferBytes 4096/);
  });
});

describe("a mistake is named, and nothing is written", () => {
  it.each([
    ['{ "inputBuferBytes": 1 }', 'no field "inputBuferBytes"; did you mean inputBufferBytes?'],
    ['{ "tles": -4 }', "tles is -4, but must be an integer from 1 to 1024"],
    ['{ "casNs": "14" }', 'casNs is "14"'],
    ['{ "tles": null }', "tles is null"],
    ['{ "__proto__": 1 }', 'no field "__proto__"'],
    ['{ "machine": "window", "tles": 4 }', 'no field "tles"'],
    ['{ "version": 2, "sram": 1 }', "its version is 2"],
    ["[]", "expected an object"],
    ['{ "weightBufferBytes": 8 }', "42 bytes are missing"],
  ])("in the hardware file %s", async (contents, message) => {
    const path = temporaryFolder({ "npu.json": contents });
    const result = await xann("tile", "lenet-5", "--npu", path("npu.json"), "--report", path("out.html"));
    expect([result, existsSync(path("out.html"))]).toEqual([
      { status: 1, stdout: "", stderr: expect.stringContaining(message) },
      false,
    ]);
  });

  it.each([
    [["lenet"], 1, "the built-in networks are inception-v3"],
    [["lenet-5", "--npu", "tpu"], 1, "the built-in machines are nmp, window"],
    [["lenet-5", "--sweep", "tles"], 2, "must look like"],
    [["lenet-5", "--sweep", "tle=1,2"], 2, "did you mean tles?"],
    [["lenet-5", "--sweep", "tles=1,x"], 2, 'tles is "x"'],
    [["lenet-5", "--execute", "--edges", "full"], 2, "cannot be executed"],
    [["lenet-5", "--npu", "window", "--schedule", "WS"], 2, "do not apply"],
  ])("in %j", async (args, status, message) => {
    expect(await xann("tile", ...args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  });
});
