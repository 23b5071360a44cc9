import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { ISOLATION_HEADERS } from "../../scripts/loopback.js";
import { inChromium, lacksChromium } from "./engines.js";
import { packageJob, sampleJob, soundJob } from "./job.js";
import { plainSite } from "./site.js";

const policy = (text: string) => ({ "Content-Security-Policy": text });
const WASM_POLICY = "script-src 'self' 'wasm-unsafe-eval'";

describe.skipIf(lacksChromium())("Chromium gives Node's bytes", () => {
  let browser, files, work, expected;
  const run = (job: object, headers = {}) => inChromium(browser, files, { ...work.job, ...job }, headers);

  beforeAll(async () => {
    browser = await launchChromium(["--js-flags=--expose-statistics"]);
    files = await plainSite();
    work = await (process.env.XANN_ALL_VECTORS ? packageJob() : sampleJob());
    // CI knows from the processor which build Chromium must choose.
    const simd = process.env.XANN_EXPECT_CHROMIUM_SIMD ?? expect.stringMatching(/^(standard|relaxed)$/);
    expected = { ...work.inNode, simd, threads: 1, console: [] };
    console.log(`Chromium ${browser.version()}`);
  });
  afterAll(() => browser?.close());

  test.each(["page", "worker"])("in a %s, from a plain module script", async (place) => {
    expect(await run({ place })).toEqual(expected);
  });

  test("in the standard build", async () => {
    expect(await run({ place: "page", options: { simd: "standard" } })).toEqual({ ...expected, simd: "standard" });
  });

  test("in an AudioWorklet, block by block, without allocating", async () => {
    const sound = soundJob("19#D");
    const { allocation, ...result } = await run(sound.job, policy(WASM_POLICY));
    expect(result).toEqual({ ...expected, ...sound.inNode });
    // The smallest object has 12 bytes. The last figure shows that the measurement sees objects.
    expect(allocation.listening).toBeLessThan(1);
    expect(allocation.intoOwnArrays).toBeLessThan(1);
    expect(allocation.intoNewArrays).toBeGreaterThan(12);
  });

  test("under a policy with 'wasm-unsafe-eval'", async () => {
    expect(await run({ place: "page" }, policy(WASM_POLICY))).toEqual(expected);
  });

  test.each(["page", "worker"])("or, in a %s without that keyword, an error that names it", async (place) => {
    const { error } = await run({ place }, policy("script-src 'self'"));
    expect(error).toMatch(/^UNSUPPORTED_ENGINE: .*add 'wasm-unsafe-eval' to script-src/);
  });

  test.each(["page", "worker"])("on two threads, in an isolated %s", async (place) => {
    const headers = { ...ISOLATION_HEADERS, ...policy(`${WASM_POLICY}; worker-src 'self' blob:`) };
    expect(await run({ place, options: { threads: 2 } }, headers)).toEqual({ ...expected, threads: 2 });
  });

  test("on one thread and with no warning, where two are asked for without isolation", async () => {
    expect(await run({ place: "page", options: { threads: 2 } })).toEqual(expected);
  });

  test("on one thread, where the policy forbids blob: workers", async () => {
    const result = await run(
      { place: "page", options: { threads: 2 } },
      { ...ISOLATION_HEADERS, ...policy(WASM_POLICY) },
    );
    expect(result).toEqual({ ...expected, console: expect.arrayContaining([expect.stringContaining("blob:")]) });
  });

  test("from a supplied module, where compiling is forbidden", async () => {
    expect(await run({ place: "suppliedModule" })).toEqual({
      ...expected,
      simd: "standard",
      withoutModule: { error: expect.stringContaining("pass the option `module`") },
    });
  });

  test("without shared memory", async () => {
    expect(await run({ place: "unsharedMemory" })).toEqual({ ...expected, buffer: "ArrayBuffer" });
  });
});
