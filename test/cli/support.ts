import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { type TensorDescription, writeTflite } from "../../examples/tflite-writer.js";
import { temporaryFolder, xann } from "../support/cli.js";

const RESHAPE = 22;

export function fixture(name: string) {
  return new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));
}

/** A model whose outputs are its inputs, so a run shows what was read. */
export function echoModel(...inputs: TensorDescription[]) {
  const indices = [...inputs.keys()];
  return writeTflite({
    tensors: [
      ...inputs.map((tensor, index) => ({ name: `in${index}`, ...tensor })),
      ...inputs.map((tensor, index) => ({ ...tensor, name: `out${index}` })),
    ],
    operators: indices.map((index) => ({ code: RESHAPE, inputs: [index], outputs: [inputs.length + index] })),
    inputs: indices,
    outputs: indices.map((index) => inputs.length + index),
  });
}

/** Feeds one file to an input like `tensor`. Gives what the model got, frames joined, or the error's message. */
export async function feed(tensor: TensorDescription, name: string, contents: string | Uint8Array, ...flags: string[]) {
  const path = temporaryFolder({ "echo.tflite": echoModel(tensor), [name]: contents });
  const { status, stdout, stderr } = await xann("run", path("echo.tflite"), "--input", path(name), "--json", ...flags);
  const { outputs, error } = JSON.parse(stdout);
  expect(status === 0).toBe(error === undefined);
  return { values: outputs?.[0].values.flat() as number[], error: error?.message as string, stderr };
}

export function utf16(text: string, order: "le" | "be") {
  const encoded = Buffer.from(text, "utf16le");
  return order === "le" ? encoded : encoded.swap16();
}

/** As `xxd -i` writes it. */
export function xxd(name: string, data: Uint8Array) {
  const items = Array.from(
    data,
    (byte, index) => `${index % 12 ? " " : "\n  "}0x${byte.toString(16).padStart(2, "0")}`,
  );
  return `unsigned char ${name}[] = {${items.join(",")}\n};\nunsigned int ${name}_len = ${data.length};\n`;
}
