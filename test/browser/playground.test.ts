import { PNG } from "pngjs";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import wavefile from "wavefile";
import { loadModel } from "xann/model";
import { CLASSES, buildNetwork } from "../../examples/dtmf/network.js";
import { dial } from "../../examples/dtmf/tones.js";
import { writeTflite } from "../../examples/tflite-writer.js";
import { servePlayground } from "../../playground/site.js";
import { launchChromium } from "../../scripts/chromium.js";
import { modelOf } from "../npu/layer-model.js";
import { instances } from "../support/instances.js";
import { lacksChromium } from "./engines.js";
import { microphoneHearing } from "./microphone.js";

const MARKUP = '<img src="x"><b>name</b>';
const ABS = 101;
const PATIENCE = { timeout: 30_000 };

function wavOf(samples: Float32Array) {
  const recording = new wavefile.WaveFile();
  recording.fromScratch(1, 8000, "32f", samples);
  recording.toBitDepth("16");
  return recording.toBuffer();
}

/** A model of one operator, from one tensor to another like it. */
function unary(code: number | string, tensor) {
  const operators = [{ code, inputs: [0], outputs: [1] }];
  return writeTflite({ tensors: [tensor, tensor], operators, inputs: [0], outputs: [1] });
}

describe.skipIf(lacksChromium())("the playground", () => {
  let site, browser, page;
  const complaints: string[] = [];

  const text = (selector: string) => page.locator(selector).textContent();
  const rows = (part: string) =>
    page.$$eval(`${part} tbody tr`, (all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  const settled = () => page.waitForSelector("#results[aria-busy=false]", { state: "attached" });

  /** Does `action`, and waits for the job that it starts. */
  async function job(action: () => Promise<unknown>) {
    await Promise.all([page.waitForEvent("worker"), action()]);
    await settled();
  }

  async function sendDrop(files: Record<string, string | Uint8Array>) {
    const entries = Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]);
    await page.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of entries) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, entries);
  }
  const drop = (files) => job(() => sendDrop(files));

  beforeAll(async () => {
    site = await servePlayground(0);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 360, height: 740 } });
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => request.url().startsWith(site.url) || complaints.push(request.url()));
    await page.goto(site.url);
    await settled();
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  afterEach(async () => {
    expect(complaints.splice(0)).toEqual([]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });

  test("opens on the example", async () => {
    await expect.poll(() => text("#heard"), PATIENCE).toBe("5");
    expect(await text("#inference-time")).toMatch(/^[\d.]+ [µm]s$/);
    expect((await rows("#operators")).map(([, type]) => type).join()).toBe(
      "CONV_2D,MAX_POOL_2D,FULLY_CONNECTED,SOFTMAX",
    );
    expect((await rows("#outputs"))[0][0]).toBe("7");
    expect(await page.locator("#npu svg").count()).toBe(5);
  });

  test("hears keys that are clicked, typed, or reached by Tab", async () => {
    await page.getByRole("button", { name: "1", exact: true }).click();
    await page.keyboard.type("##b");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.keyboard.down("9");
    await expect.poll(() => text("#heard"), PATIENCE).toBe("1##B29");
    expect(Number(await page.getByRole("meter", { name: "9" }).getAttribute("aria-valuenow"))).toBeGreaterThan(90);
    await page.keyboard.up("9");
  });

  test("listens to the microphone until it is switched off, and says why it cannot", async () => {
    await page.evaluate(microphoneHearing("D"));
    await page.getByLabel("Microphone").check();
    await expect.poll(() => text("#heard"), PATIENCE).toMatch(/D$/);
    await page.getByLabel("Microphone").uncheck();
    await expect.poll(() => page.evaluate("stream.active"), PATIENCE).toBe(false);

    await page.evaluate("delete navigator.mediaDevices.getUserMedia");
    await page.getByLabel("Microphone").click();
    await expect.poll(() => text("#tone-problem"), PATIENCE).toMatch(/^The microphone cannot be used: \w/);
    expect(await page.getByLabel("Microphone").isChecked()).toBe(false);
  });

  test("shows Node's outputs in both roundings, and where they part", async () => {
    const { bytes, inputs } = modelOf({
      ...{ name: "wide", inputHeight: 20, inputWidth: 20, inputChannels: 2, groups: 1, outputChannels: 16 },
      ...{ kernelHeight: 1, kernelWidth: 1, strideX: 1, strideY: 1, outputHeight: 20, outputWidth: 20 },
    });
    const [double, single] = Object.values(instances).map((nn) => loadModel(nn, bytes).run(inputs)[0]);
    const differing = double.filter((value, index) => value !== single[index]).length;
    const best = double.indexOf(Math.max(...double));

    await drop({ "input.bin": new Uint8Array(inputs[0].buffer), "model.tflite": bytes });
    expect((await rows("#outputs"))[0]).toEqual([
      `[${best}]`,
      "",
      expect.any(String),
      `${double[best]}`,
      `${single[best]}`,
    ]);
    expect(await text("#operators")).toContain("first part at operator 0 (CONV_2D)");
    const [[, , input, output, , time, , parting]] = await rows("#operators");
    expect([input, output, parting]).toEqual([
      "1x20x20x2",
      "int8 1x20x20x16",
      `roundings differ in ${differing} of 6,400 values, by up to 1`,
    ]);
    expect(time).toMatch(/^[\d.]+ [µm]s$/);
  });

  test("steps through the frames of a recording, with a model from a C array", async () => {
    const source = `unsigned char model[] = {${Array.from(buildNetwork(), (byte) => `0x${byte.toString(16)}`).join(", ")}};`;
    const sound = dial("42", { toneSeconds: 0.032, pauseSeconds: 0 });
    await drop({ "model.cc": source, "keys.wav": wavOf(sound), "labels.txt": CLASSES.join("\n") });
    expect((await rows("#outputs"))[0][0]).toBe("4");
    await page.getByLabel("Frame").fill("1");
    await job(() => page.keyboard.press("Tab"));
    expect((await rows("#outputs"))[0][0]).toBe("2");
  });

  test("asks what a picture does not say, and takes the answer", async () => {
    const picture = new PNG({ width: 2, height: 2 });
    picture.data.fill(255).set([51, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255]);
    await drop({
      "abs.tflite": unary(ABS, { type: "float32", shape: [1, 2, 2, 3] }),
      "dot.png": PNG.sync.write(picture),
    });
    expect(await text("#model-problem")).toMatch(/^dot\.png: .*give --range/);
    await page.getByLabel("--range").fill("0,10");
    await job(() => page.keyboard.press("Tab"));
    expect((await rows("#outputs"))[0].slice(0, 3)).toEqual(["[0]", "", "2"]);
    expect(await text("#npu")).toContain("There is no plan");
  });

  test.each([
    ["cut.tflite", buildNetwork().subarray(0, 900), /^cut\.tflite: .*(damaged|cut short|outside)/],
    ["empty.tflite", "", /^empty\.tflite: .*(empty|0 bytes)/],
  ])("refuses %s, and shows nothing of the model before", async (name, contents, message) => {
    await job(() => page.setInputFiles("#model-file", { name, mimeType: "", buffer: Buffer.from(contents) }));
    expect(await text("#model-problem")).toMatch(message);
    expect(await page.locator("#results table").count()).toBe(0);
  });

  test("refuses an input of the wrong size, and two models at once", async () => {
    await drop({ "tones.tflite": buildNetwork(), "short.bin": new Uint8Array(5) });
    expect(await text("#model-problem")).toMatch(/^short\.bin: .*256/);
    await sendDrop({ "a.tflite": "", "b.tflite": "" });
    await expect.poll(() => text("#model-problem"), PATIENCE).toBe("Drop only one of a.tflite, b.tflite.");
  });

  test("runs without labels that do not fit", async () => {
    await drop({ "tones.tflite": buildNetwork(), "labels.txt": "yes\nno" });
    expect(await text("#outputs")).toContain("labels.txt: the file has 2 labels, but the model has 17 classes");
    expect(await rows("#outputs")).toHaveLength(5);
  });

  test("stops a job", async () => {
    await page.evaluate('for (const id of ["example", "stop"]) document.getElementById(id).click()');
    await settled();
    expect(await text("#model-problem")).toBe("Stopped.");
    await expect.poll(() => page.workers(), PATIENCE).toHaveLength(0);
  });

  test("keeps names as text", async () => {
    const tensor = { name: MARKUP, type: "float32", shape: [2] };
    await drop({ [`${MARKUP}.tflite`]: unary(ABS, tensor), "labels.txt": `${MARKUP}\nother` });
    for (const part of ["#slots", "#outputs h4", "#outputs tbody"]) expect(await text(part)).toContain(MARKUP);
    expect(await page.locator("main img").count()).toBe(0);

    await drop({ "custom.tflite": unary(MARKUP, tensor) });
    for (const part of ["#model-problem", "#operators"]) expect(await text(part)).toContain("<b>name</b>");
    expect(await page.locator("main img").count()).toBe(0);
  });
});
