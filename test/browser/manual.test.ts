// Runs the samples of docs/browsers.md that need a browser. Each begins with a comment that names its file.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CLASSES, SILENCE, buildNetwork } from "../../examples/dtmf/network.js";
import { launchChromium } from "../../scripts/chromium.js";
import { serve } from "../../scripts/loopback.js";
import { lacksChromium } from "./engines.js";
import { microphoneHearing } from "./microphone.js";
import { SUB_PATH, filesUnder, htmlFor } from "./site.js";

const blocks = [...readFileSync("docs/browsers.md", "utf8").matchAll(/^```(?:js|html)\r?\n(.*?)^```/gms)];
const samples = Object.fromEntries(blocks.map(([, code]) => [/[\w.]+/.exec(code)![0], code]));

describe.skipIf(lacksChromium())("the manual", () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium(["--autoplay-policy=no-user-gesture-required"])));
  afterAll(() => browser?.close());

  test("has no other samples than these", () => {
    expect(Object.keys(samples)).toEqual(["page.js", "index.html", "microphone.js", "processor.js"]);
  });

  test.each([
    ["a page", samples["index.html"], SILENCE],
    ["an AudioWorklet", htmlFor("microphone.js"), "5"],
  ])("runs a model in %s", async (_, html, heard) => {
    const files = { ...filesUnder("dist", "xann/"), ...samples, "index.html": html, "model.tflite": buildNetwork() };
    const site = await serve(files, { subPath: SUB_PATH });
    onTestFinished(site.close);
    const page = await browser.newPage();
    const printed: string[] = [];
    page.on("console", (message) => printed.push(message.text())).on("pageerror", (error) => printed.push(`${error}`));
    await page.addInitScript(microphoneHearing("5"));
    await page.goto(site.url);
    await expect.poll(() => printed, { timeout: 30_000 }).toContain(`class ${CLASSES.indexOf(heard)}`);
  });
});
