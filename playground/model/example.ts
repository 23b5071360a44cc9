// The files that the model panel opens with.
import { CLASSES, FRAME_SAMPLES, buildNetwork } from "../../examples/dtmf/network.js";
import { dial } from "../../examples/dtmf/tones.js";
import type { Choice } from "./choice.js";

export function exampleFiles(): Choice {
  const samples = dial("7", { pauseSeconds: 0, level: 0.2, noise: 0.1 }).subarray(0, FRAME_SAMPLES);
  return {
    model: new File([buildNetwork().slice()], "key-tones.tflite"),
    inputs: [new File([Array.from(samples, (sample) => sample.toFixed(4)).join("\n")], "noisy-7.csv")],
    labels: new File([CLASSES.join("\n")], "keys.txt"),
  };
}
