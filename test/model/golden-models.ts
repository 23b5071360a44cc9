import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readModelGolden } from "../../src/conformance/vectors/model.js";

export const OPERATOR_MODELS = fileURLToPath(new URL("../../golden/operators", import.meta.url));
export const OUTSIDE_MODELS = process.env.XANN_MODELS;

export function modelNames(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => file.match(/^(.*)\.golden\.json$/)?.[1] ?? []);
}

export function readGolden(folder: string, name: string) {
  const golden = readModelGolden(JSON.parse(readFileSync(join(folder, `${name}.golden.json`), "utf8")));
  return { ...golden, bytes: new Uint8Array(readFileSync(join(folder, golden.model))) };
}
