import { execFileSync } from "node:child_process";
import { describe, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { ISOLATION_HEADERS } from "../../scripts/loopback.js";
import { temporaryFolder } from "../support/cli.js";
import { BUN, FIREFOX, inChromium, inFirefox, lacks, lacksChromium } from "./engines.js";
import { soundJob, packageJob, wholeJob } from "./job.js";
import { plainSite } from "./site.js";

const files = await plainSite();
const { job, inNode } = await wholeJob();

/** The engine has the instruction, so it is the probe that refuses. */
const REFUSED = {
  isValid: true,
  error: expect.stringMatching(/^UNSUPPORTED_ENGINE: .*exact relaxed-SIMD dot product/),
};

describe.skipIf(lacksChromium())("Chromium", () => {
  async function run(flags: string[], work: object) {
    const browser = await launchChromium(flags);
    onTestFinished(() => browser.close());
    return inChromium(browser, files, work, ISOLATION_HEADERS);
  }

  test("gives Node's bytes for all vectors and models, on two threads", async () => {
    expect(await run([], { ...job, place: "page", options: { threads: 2 } })).toMatchObject({ ...inNode, threads: 2 });
  });

  test.runIf(process.arch === "x64")("refuses the relaxed build on a processor without VNNI", async () => {
    expect(await run(["--js-flags=--no-enable-avx-vnni"], { place: "relaxedBuild" })).toMatchObject(REFUSED);
  });
});

describe.skipIf(lacks("Firefox", FIREFOX))("Firefox", () => {
  test("gives Node's bytes in the standard build, on two threads", async () => {
    const result = await inFirefox(files, { ...job, place: "page", options: { threads: 2 } }, ISOLATION_HEADERS);
    expect(result).toEqual({ ...inNode, simd: "standard", threads: 2 });
  });

  test("gives them in an AudioWorklet, without isolation", async () => {
    const [vectors, sound] = [await packageJob(), soundJob("19#D")];
    const result = await inFirefox(files, { ...vectors.job, ...sound.job });
    expect(result).toEqual({ ...vectors.inNode, ...sound.inNode, simd: "standard", threads: 1 });
  });

  test("refuses the relaxed build", async () => {
    expect(await inFirefox(files, { place: "relaxedBuild" })).toEqual(REFUSED);
  });

  test("names the keyword that a policy lacks", async () => {
    const { error } = await inFirefox(files, { place: "page" }, { "Content-Security-Policy": "script-src 'self'" });
    expect(error).toMatch(/^UNSUPPORTED_ENGINE: .*add 'wasm-unsafe-eval' to script-src/);
  });
});

describe.skipIf(lacks("Bun", BUN))("JavaScriptCore, in Bun", () => {
  test.each([1, 2])("gives Node's bytes on %i threads, and refuses the relaxed build", (threads) => {
    const script = temporaryFolder(files)("bun.js");
    const input = JSON.stringify({ ...job, options: { threads } });
    const printed = execFileSync(BUN!, ["--no-install", script], { input, timeout: 100_000 }).toString();
    expect(JSON.parse(printed)).toEqual({ ...inNode, simd: "standard", threads, relaxedBuild: REFUSED });
  });
});
