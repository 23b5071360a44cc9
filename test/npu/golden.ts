import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readModelGolden } from "../../src/conformance/vectors/model.js";

/** A model with its first golden case. */
export function readGoldenModel(folder: string, name: string) {
  const path = join(folder, `${name}.golden.json`);
  const { model, cases } = readModelGolden(JSON.parse(readFileSync(path, "utf8")));
  return { bytes: readFileSync(join(dirname(path), model)), inputs: cases[0].inputs, expected: cases[0].expect };
}
