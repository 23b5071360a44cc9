import { createNN } from "xann";
import { loadModel } from "xann/model";
import { KeyListener } from "./listener.js";
import { FRAME_SAMPLES, buildNetwork } from "./network.js";
import { KEYS, SAMPLE_RATE, dial } from "./tones.js";

const LEVEL = 0.1;
const NOISE = 0.04;
const TIMED_RUNS = 20_000;

/** Dials all keys in a random order through noise, and prints what the network hears. Returns whether it was right. */
export async function runDemo(print: (line: string) => void, random: () => number = Math.random): Promise<boolean> {
  const nn = await createNN();
  const bytes = buildNetwork();
  const model = loadModel(nn, bytes);

  const unused = [...KEYS];
  const sent = KEYS.map(() => unused.splice(Math.floor(random() * unused.length), 1)[0]);
  const sound = dial(sent.join(""), { level: LEVEL, noise: NOISE, random });
  const heard: string[] = [];
  new KeyListener(model, (key) => heard.push(key)).listen(sound);

  const inputs = [model.quantize(sound.subarray(0, FRAME_SAMPLES), model.inputs[0])];
  const outputs = model.run(inputs);
  const start = performance.now();
  for (let run = 0; run < TIMED_RUNS; run++) model.run(inputs, outputs);
  const microseconds = ((performance.now() - start) * 1000) / TIMED_RUNS;
  model.dispose();

  // Two tones of amplitude LEVEL have the power LEVEL squared.
  const decibels = 20 * Math.log10(LEVEL / NOISE);
  print(`Telephone keys, ${decibels.toFixed(0)} dB above noise, decoded by an int8 network of ${bytes.length} bytes`);
  print("");
  print(`  Keys sent:   ${sent.join(" ")}`);
  print(`  Keys heard:  ${heard.join(" ")}`);
  print(
    `  Time per inference: ${microseconds.toFixed(1)} µs for ${(1000 * FRAME_SAMPLES) / SAMPLE_RATE} ms of sound (${nn.simd} SIMD)`,
  );
  return heard.join("") === sent.join("");
}
