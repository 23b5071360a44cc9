// The options that say what a model is fed, and the reading of those files.
import { type Command, Option } from "commander";
import { elementCount } from "../kernels/shape.js";
import type { Model, TensorData, TensorInfo } from "../model/index.js";
import { assignFiles, listTensors } from "./assign-files.js";
import { aboutFile, readBytes, readJson } from "./files.js";
import { fitData } from "./fit/index.js";
import { type FitOptions, targetOf, unfit } from "./fit/reading.js";
import { ARRAY_TYPES } from "./formats/data.js";
import { type DecodeOptions, EXTENSIONS, decodeData } from "./formats/decode.js";
import { counted } from "./formats/wording.js";
import { collect, integerBetween, numberList } from "./options.js";
import { decodePng } from "./png.js";
import { type Session, UsageError } from "./session.js";

export interface InputOptions extends FitOptions, Omit<DecodeOptions, "decodePng"> {
  input?: string[];
}

export interface Inputs {
  frameCount: number;
  /** One for each input of the model. */
  sources: { tensor: TensorInfo; path: string; understood: string }[];
  /** What `model.run` takes for a frame, from 0. */
  frame(index: number): TensorData[];
}

const MAX_SAMPLE_RATE = 768_000;
const MAX_CHANNELS = 65_535;

export function addInputOptions(command: Command): Command {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .optionsGroup("Input:")
    .option(
      "--input <[name=]file>",
      'raw, .npy, CSV, JSON, WAV, PNG, JPEG or C; one for each input; "-" is a pipe',
      collect,
    )
    .addOption(choice("--input-format <format>", "if the file does not show it", Object.keys(EXTENSIONS)))
    .addOption(choice("--values <meaning>", "what the numbers are", ["real", "quantized"]))
    .addOption(choice("--raw-type <type>", "raw: the type, if not the input's", Object.keys(ARRAY_TYPES)))
    .option("--columns <list>", "CSV: the columns to read, such as 2-4 or x,y,z")
    .addOption(choice("--decimal <mark>", "CSV: the decimal mark", ["point", "comma"]))
    .option("--header", "CSV: the first row is names")
    .option("--no-header", "CSV: the first row is values")
    .option("--array <name>", "C: the array to read")
    .option("--sample-rate <hz>", "WAV: resample to this rate", integerBetween(1, MAX_SAMPLE_RATE))
    .option(
      "--channel <number>",
      "WAV: take one channel (1 is left) and not their mean",
      integerBetween(1, MAX_CHANNELS),
    )
    .addOption(choice("--resize <mode>", "picture: how to reach the model's size", ["crop", "stretch"]))
    .option(
      "--range <black,white>",
      "picture: real values of 0 and 255",
      numberList("two numbers, such as 0,1", ({ length }) => length === 2),
    )
    .option("--mean <r,g,b>", "picture: subtract this, after --range (0,1 by default)", numberList("numbers"))
    .option(
      "--std <r,g,b>",
      "picture: then divide by this",
      numberList("positive numbers", (all) => all.every((one) => one > 0)),
    )
    .optionsGroup("Options:");
}

export function readInputs(model: Pick<Model, "inputs" | "quantize">, options: InputOptions, session: Session): Inputs {
  const sources = inputPaths(model.inputs, options.input ?? []).map((path, index) =>
    aboutFile(path, () => {
      const tensor = model.inputs[index];
      const size = elementCount(tensor.shape);
      if (size === 0)
        return { path, understood: "no values", size, values: new ARRAY_TYPES[tensor.type](0), frames: 1 };
      const data = decodeData({ name: path, bytes: readBytes(path) }, tensor, { ...options, decodePng });
      const { values, understood, warnings } = fitData(data, targetOf(model, tensor), options);
      for (const warning of warnings) session.note(`xann: ${path}: ${warning}`);
      return { path, understood, size, values, frames: values.length / size };
    }),
  );

  const frameCount = Math.max(1, ...sources.map(({ frames }) => frames));
  if (sources.some(({ frames }) => frames !== 1 && frames !== frameCount)) {
    const counts = sources.map(({ path, frames }) => `${path} has ${counted(frames, "frame")}`);
    unfit(`inputs must have the same number of frames, or one: ${counts.join(", ")}`);
  }
  return {
    frameCount,
    sources: sources.map(({ path, understood }, index) => ({ tensor: model.inputs[index], path, understood })),
    frame: (index) =>
      sources.map(({ values, size, frames }) =>
        values.subarray((index % frames) * size, ((index % frames) + 1) * size),
      ),
  };
}

function inputPaths(tensors: readonly TensorInfo[], given: readonly string[]): string[] {
  // One JSON object can hold all inputs by name.
  const isShared = tensors.length > 1 && given.length === 1 && /^[^=]*\.json$/i.test(given[0]);
  const members = isShared ? Object.keys(Object(readJson(given[0]))) : [];
  const paths =
    isShared && tensors.every(({ name }) => members.includes(name))
      ? tensors.map(() => given[0])
      : assignFiles("input", given, tensors);
  if (paths.includes(undefined))
    throw new UsageError(`give --input FILE for each input: ${listTensors("input", tensors)}`);
  if (paths.filter((path) => path === "-").length > 1) throw new UsageError("only one input can come from a pipe");
  return paths as string[];
}
