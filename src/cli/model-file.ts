import { InvalidArgumentError, Option } from "commander";
import type { ModelLimits } from "../model/index.js";
import { resolveLimits } from "../model/limits.js";
import { aboutFile, readBytes } from "./files.js";
import { decodeModel } from "./formats/decode.js";

export const MODEL_ARGUMENT = ["<model>", "a .tflite file, or C source that holds one as an array"] as const;

/** The bytes of a model that is a .tflite file or an array in C source. */
export function readModelBytes(path: string): Uint8Array {
  return aboutFile(path, () => decodeModel({ name: path, bytes: readBytes(path) }));
}

export function limitOption(): Option {
  const names = Object.keys(resolveLimits()).join(", ");
  return new Option("--limit <name=number>", `change a limit on the model: ${names}`).argParser(
    (text: string, earlier?: Partial<ModelLimits>) => {
      const [name, value] = text.split("=");
      if (Object.hasOwn(resolveLimits(), name) && Number(value) > 0) return { ...earlier, [name]: Number(value) };
      throw new InvalidArgumentError(`It must be one of ${names}, then "=" and a positive number.`);
    },
  );
}
