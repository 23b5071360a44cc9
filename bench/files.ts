// What the benchmark reads from disk.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { FRAME_SAMPLES, buildNetwork } from "../examples/dtmf/network.js";
import { readModelGolden } from "../src/conformance/vectors/model.js";
import { bytesOf } from "../src/runtime/arrays.js";
import type { PeerFiles } from "./peers.js";
import { MODEL_NAMES, type Group, type Subject } from "./subjects.js";

const peerPath = (file: string): string => fileURLToPath(new URL(`node_modules/${file}`, import.meta.url));

export const peerFiles: PeerFiles = {
  wasm: async (stem) => readFileSync(peerPath(`${stem}.wasm`)),
  // The scripts are CommonJS, in packages that declare otherwise.
  async factory(stem) {
    const path = peerPath(`${stem}.js`);
    const scope = {
      module: { exports: {} },
      exports: {},
      require: createRequire(path),
      __dirname: dirname(path),
      __filename: path,
    };
    new Function(...Object.keys(scope), readFileSync(path, "utf8"))(...Object.values(scope));
    return scope.module.exports as Awaited<ReturnType<PeerFiles["factory"]>>;
  },
};

/** The key-tone example, and the models in the folder that XANN_MODELS names, each with its first golden input. */
export function readSubjects(): Subject[] {
  const input = Uint8Array.from({ length: FRAME_SAMPLES }, (_, i) => 30 * Math.sin(i));
  const example: Subject = { name: "key tones", group: "other int8", bytes: buildNetwork(), input };
  const folder = process.env.XANN_MODELS;
  if (!folder) {
    console.log("XANN_MODELS is not set, so the public models are skipped: see docs/performance.md.");
    return [example];
  }
  const read = (file: string): Buffer => readFileSync(resolve(folder, file));
  const subjects = (Object.keys(MODEL_NAMES) as Group[]).flatMap((group) =>
    MODEL_NAMES[group].map((name) => {
      const golden = readModelGolden(JSON.parse(read(`${name}.golden.json`).toString()));
      return { name, group, bytes: read(golden.model), input: bytesOf(golden.cases[0].inputs[0]) };
    }),
  );
  return [...subjects, example];
}
