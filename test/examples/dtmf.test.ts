import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { loadModel } from "xann/model";
import { runDemo } from "../../examples/dtmf/demo.js";
import { KeyListener } from "../../examples/dtmf/listener.js";
import { buildNetwork } from "../../examples/dtmf/network.js";
import { KEYS, dial, hertzOf } from "../../examples/dtmf/tones.js";
import { RandomData } from "../../src/runtime/random.js";
import { temporaryFolder, xann } from "../support/cli.js";
import { instances } from "../support/instances.js";

const model = loadModel(instances.double, buildNetwork());
afterAll(() => model.dispose());

function hear(sound: Float32Array, sampleRate = 8000) {
  let heard = "";
  const listener = new KeyListener(model, (key) => (heard += key), sampleRate);
  for (let start = 0; start < sound.length; start += 128) listener.listen(sound.subarray(start, start + 128));
  return heard;
}

/** A quarter of a second of tones, each as [hertz, amplitude]. */
function chord(...tones: number[][]) {
  return new Float32Array(2000).map((_, time) =>
    tones.reduce((sum, [hertz, amplitude]) => sum + amplitude * Math.sin((2 * Math.PI * hertz * time) / 8000), 0),
  );
}

test("hears every key at any level, phase, offset and sample rate, 6 dB above noise", () => {
  const keys = `${KEYS.join("")}DD`;
  const cases = [fc.nat(), fc.constantFrom(0.001, 0.03, 0.45), fc.constantFrom(8000, 16000, 44100)] as const;
  const property = fc.property(...cases, (seed, level, sampleRate) => {
    const sound = dial(keys, { level, noise: level / 2, sampleRate, random: new RandomData(seed).next });
    expect(
      hear(
        sound.map((sample) => sample + 0.05),
        sampleRate,
      ),
    ).toBe(keys);
  });
  fc.assert(property, { numRuns: 9 });
});

test("hears tones that are 1.5% off and 6 dB apart", () => {
  for (const key of KEYS) {
    const [row, column] = hertzOf(key);
    expect(
      hear(chord([row * 1.015, 0.2], [column * 0.985, 0.1])) + hear(chord([row * 0.985, 0.1], [column * 1.015, 0.2])),
    ).toBe(key + key);
  }
});

test("hears no key in silence, noise, hum or a single tone", () => {
  expect(hear(new Float32Array(2000))).toBe("");
  expect(hear(dial("", { noise: 0.2, pauseSeconds: 5, random: new RandomData(1).next }))).toBe("");
  for (const hertz of [50, 697, 1000, 1633]) expect(hear(chord([hertz, 0.5]))).toBe("");
});

test("the demonstration hears what it sends", async () => {
  const lines: string[] = [];
  expect(await runDemo((line) => lines.push(line), new RandomData(2).next)).toBe(true);
  expect(lines.join("\n")).toMatch(/sent: +((?:\S ){15}\S)\n.*heard: +\1\n.*inference: \d/);
});

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs what `npm start` runs, as if typed in `folder`, with nobody reading its output. */
async function startUnread(folder: string, args: string[], input: Uint8Array) {
  const env = { ...process.env, INIT_CWD: folder };
  const child = spawn(process.execPath, ["--import", "tsx", "examples/start.ts", ...args], { cwd: ROOT, env });
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  child.stdout.destroy();
  child.stdin.end(input);
  const [status] = await once(child, "close");
  return { status, stderr };
}

test("the manual's commands work on the example's files, as does npm start between pipes in another folder", async () => {
  const path = temporaryFolder();
  spawnSync(process.execPath, ["--import", "tsx", "examples/dtmf/write-files.ts", path()], { cwd: ROOT });
  const manual = readFileSync(new URL("../../docs/command-line.md", import.meta.url), "utf8");
  const commands = /```sh\n([^`]*)\n```/.exec(manual)![1].split("\n");
  const printed: string[] = [];
  for (const command of commands) {
    const args = command
      .split(" ")
      .slice(1)
      .map((word) => (/\.|tensors/.test(word) ? path(word) : word));
    const { status, stdout, stderr } = await xann(...args);
    expect({ command, status, stderr }).toEqual({ command, status: 0, stderr: "" });
    printed.push(stdout);
  }
  const labels = [...printed[1].matchAll(/^ +\d+ +\d+ +(\S+)/gm)].map(([, label]) => label.replace("silence", "."));
  expect(labels.join("")).toBe(".44.22.##.");
  // 17 positions of 8 filters with 240 taps.
  expect(printed[2]).toMatch(/CONV_2D +1x1x17x8 +[\d.]+ +[\d.]+% +32,640 +[\d.]+\n/);

  const args = ["dtmf.tflite", "--input", "-", "--output", "out.bin"];
  expect(await startUnread(path(), args, readFileSync(path("keys.wav")))).toEqual({ status: 0, stderr: "" });
  expect(readFileSync(path("out.bin"))).toHaveLength(10 * 17);
});
