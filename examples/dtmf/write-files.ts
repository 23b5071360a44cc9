// Writes the example's model, its labels and a recording, to try the command line on:
//   npx tsx examples/dtmf/write-files.ts FOLDER
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import wavefile from "wavefile";
import { CLASSES, FRAME_SAMPLES, buildNetwork } from "./network.js";
import { SAMPLE_RATE, dial } from "./tones.js";

const folder = process.argv[2] ?? "build/dtmf";
const frameSeconds = FRAME_SAMPLES / SAMPLE_RATE;
const recording = new wavefile.WaveFile();
const samples = dial("42#", { noise: 0.02, toneSeconds: 2 * frameSeconds, pauseSeconds: frameSeconds });
recording.fromScratch(1, SAMPLE_RATE, "32f", samples);
recording.toBitDepth("16");

const files = {
  "dtmf.tflite": buildNetwork(),
  "labels.txt": `${CLASSES.join("\n")}\n`,
  "keys.wav": recording.toBuffer(),
};
mkdirSync(folder, { recursive: true });
for (const [name, contents] of Object.entries(files)) {
  writeFileSync(join(folder, name), contents);
  console.log(join(folder, name));
}
