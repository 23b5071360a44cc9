// The work that each engine is given, and what Node makes of the same work.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { createNNSync } from "xann";
import { loadModel } from "xann/model";
import { KeyListener } from "../../examples/dtmf/listener.js";
import { buildNetwork } from "../../examples/dtmf/network.js";
import { dial } from "../../examples/dtmf/tones.js";
import { modelOf } from "../npu/layer-model.js";
import { instances } from "../support/instances.js";
import { check } from "./pages/checks.js";

const BLOCK = 128;
const SAMPLE_RATE = 48_000;

const base64 = (bytes: ArrayBufferView) =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("base64");

/** Every `step`th vector file, with its model. A trace needs crypto.subtle, which a worklet lacks. */
function readVectors(folder: string, step: number, withTraces: boolean) {
  const read = (name: string) => readFileSync(join(folder, name));
  const names = readdirSync(folder).filter((name) => /\.(jsonl|golden\.json)$/.test(name));
  return names
    .filter((_, index) => index % step === 0)
    .flatMap((name) => {
      if (name.endsWith(".jsonl")) return [[name, read(name).toString()]];
      const golden = JSON.parse(read(name).toString());
      if (!withTraces) delete golden.trace;
      return [
        [name, JSON.stringify(golden)],
        [golden.model, base64(read(golden.model))],
      ];
    });
}

/** Large enough to be shared among threads. */
const convolution = modelOf({
  ...{ name: "convolution", inputHeight: 26, inputWidth: 26, inputChannels: 24, groups: 1 },
  ...{ kernelHeight: 3, kernelWidth: 3, strideX: 1, strideY: 1, outputHeight: 24, outputWidth: 24, outputChannels: 24 },
});

async function prepare(step: number, withTraces: boolean, outside?: string) {
  const folders = ["golden/kernels", "golden/operators", ...(outside ? [outside] : [])];
  const job = {
    vectors: Object.fromEntries(folders.flatMap((folder) => readVectors(folder, step, withTraces))),
    model: { bytes: base64(convolution.bytes), input: base64(convolution.inputs[0]) },
    options: {},
  };
  const { passed, failures, outputs } = await check(job, ({ rounding = "double" }) => instances[rounding]);
  expect(failures).toEqual([]);
  expect(outputs[0]).not.toBe(outputs[1]);
  return { job, inNode: { passed, failures, outputs } };
}

/** All of the package's vectors, and the outside models if there are any. */
export const wholeJob = () => prepare(1, true, process.env.XANN_MODELS);
export const packageJob = () => prepare(1, false);
export const sampleJob = () => prepare(9, false);

/** Sound for a worklet, and the scores that Node has after each block of it. */
export function soundJob(keys: string) {
  const dialled = dial(keys, { sampleRate: SAMPLE_RATE, noise: 0.02 });
  const sound = dialled.subarray(dialled.length % BLOCK);
  const network = buildNetwork();
  const listener = new KeyListener(loadModel(createNNSync(), network), () => {}, SAMPLE_RATE);
  const scores: number[] = [];
  for (let start = 0; start < sound.length; start += BLOCK) {
    listener.listen(sound.subarray(start, start + BLOCK));
    scores.push(...listener.scores);
  }
  return {
    job: { place: "worklet", sound: [...sound], sampleRate: SAMPLE_RATE, network: [...network] },
    inNode: { keys, scores, blockLengths: [BLOCK], globals: [] },
  };
}
