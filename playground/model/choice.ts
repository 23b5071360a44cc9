// The files that the user has chosen, and what each dropped one is for.
import { hasMark } from "../../src/cli/formats/data.js";
import { formatByName } from "../../src/cli/formats/decode.js";
import type { Job } from "../analysis/messages.js";

export type Choice = Pick<Job, "model" | "inputs" | "labels">;

/** The letters TFL3, as `xxd -i` writes them. */
const MARK_IN_C = /0x54,\s*0x46,\s*0x4c,\s*0x33/i;
const HEAD_BYTES = 4096;

async function roleOf(file: File): Promise<keyof Choice> {
  // The worker reports a file that cannot be read.
  const head = new Uint8Array(
    await file
      .slice(0, HEAD_BYTES)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0)),
  );
  const text = String.fromCharCode(...head);
  // Other frameworks' models count too: the model reader names them, and says what to do.
  if (hasMark(head, "TFL3", 4) || /\.(tflite|lite|onnx|pb|keras)$/i.test(file.name)) return "model";
  if (formatByName(file.name) === "c" && MARK_IN_C.test(text)) return "model";
  const isWords = /\.txt$/i.test(file.name) && /\n.*[a-df-z]/i.test(text);
  return isWords || /(label|class).*\.(txt|json)$/i.test(file.name) ? "labels" : "inputs";
}

/** A new model starts afresh. Several inputs go to the model's in the order of their names. */
export async function withDropped(choice: Choice, files: readonly File[]): Promise<Choice> {
  const roles = await Promise.all(files.map(roleOf));
  const [models, inputs, labels] = ["model", "inputs", "labels"].map((role) =>
    files.filter((_, i) => roles[i] === role),
  );
  const surplus = [models, labels].find(({ length }) => length > 1);
  if (surplus) throw new Error(`Drop only one of ${surplus.map(({ name }) => name).join(", ")}.`);
  const kept = models.length > 0 ? { model: models[0], inputs: [] } : choice;
  inputs.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return { ...kept, ...(inputs.length > 0 && { inputs }), ...(labels.length > 0 && { labels: labels[0] }) };
}
