/* global AudioWorkletProcessor, registerProcessor, sampleRate, getV8Statistics */
import { createNNSync } from "xann";
import { loadModel } from "xann/model";
import { KeyListener } from "../../../examples/dtmf/listener.js";
import { check, describeError } from "./checks.js";

const ROUNDS = 12;
const BLOCKS_A_ROUND = 5000;

/** The least growth of V8's young generation in any round that no collection disturbed. Early rounds are warm-up. */
function bytesPerBlock(work) {
  const growths = Array.from({ length: ROUNDS }, () => {
    const before = getV8Statistics().new_space_live_bytes;
    for (let block = 0; block < BLOCKS_A_ROUND; block++) work();
    return getV8Statistics().new_space_live_bytes - before;
  });
  return Math.min(...growths.filter((growth) => growth >= 0)) / BLOCKS_A_ROUND;
}

class Checks extends AudioWorkletProcessor {
  keys = [];
  scores = [];
  blockLengths = new Set();

  constructor({ processorOptions }) {
    super();
    this.model = loadModel(createNNSync(), Uint8Array.from(processorOptions));
    this.listener = new KeyListener(this.model, (key) => this.keys.push(key), sampleRate);
    this.port.onmessage = async ({ data }) => this.port.postMessage(await this.report(data).catch(describeError));
  }

  process([[block]]) {
    this.listener.listen(block);
    this.scores.push(...this.listener.scores);
    this.blockLengths.add(block.length);
    return true;
  }

  async report(job) {
    const result = {
      ...(await check(job, createNNSync)),
      globals: ["fetch", "atob", "TextDecoder", "performance"].filter((name) => name in globalThis),
      keys: this.keys.join(""),
      scores: this.scores,
      blockLengths: [...this.blockLengths],
    };
    if (!globalThis.getV8Statistics) return result;
    const inputs = [Int8Array.from(job.sound.slice(-256), (sample) => 100 * sample)];
    const outputs = this.model.run(inputs);
    const block = Float32Array.from(job.sound.slice(-128));
    const allocation = {
      listening: bytesPerBlock(() => this.listener.listen(block)),
      intoOwnArrays: bytesPerBlock(() => this.model.run(inputs, outputs)),
      intoNewArrays: bytesPerBlock(() => this.model.run(inputs)),
    };
    return { ...result, allocation };
  }
}

registerProcessor("checks", Checks);
