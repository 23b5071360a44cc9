import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readModelGolden } from "../../src/conformance/vectors/model.js";

export const OPERATOR_MODELS = fileURLToPath(new URL("../../golden/operators", import.meta.url));
export const OUTSIDE_MODELS = process.env.XANN_MODELS;

export function modelNames(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => file.match(/^(.*)\.golden\.json$/)?.[1] ?? []);
}

export function readGolden(folder: string, name: string) {
  const path = join(folder, `${name}.golden.json`);
  const golden = readModelGolden(JSON.parse(readFileSync(path, "utf8")));
  return { ...golden, bytes: new Uint8Array(readFileSync(join(dirname(path), golden.model))) };
}
