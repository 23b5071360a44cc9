// What a model is fed: files, read as `xann run` reads them, or noise.
import type { Model, TensorData, TensorInfo } from "xann/model";
import { fitData } from "../../src/cli/fit/index.js";
import { targetOf, unfit, type Reading } from "../../src/cli/fit/reading.js";
import { ARRAY_TYPES, rangeOfType } from "../../src/cli/formats/data.js";
import { decodeData } from "../../src/cli/formats/decode.js";
import { counted, malformed } from "../../src/cli/formats/wording.js";
import { frameOf } from "../../src/cli/run/results.js";
import { elementCount } from "../../src/kernels/shape.js";
import { RandomData } from "../../src/runtime/random.js";
import { decodeIfPng, withFile } from "./files.js";
import type { Job, ReadingOptions } from "./messages.js";

export interface Feed {
  readonly frameCount: number;
  readonly remarks: string[];
  frame(index: number): TensorData[];
}

/** The same each time. Wide integers are mostly indices, for which only 0 is always valid. */
function noiseFor({ type, shape }: TensorInfo): Reading {
  const values = new ARRAY_TYPES[type](elementCount(shape));
  if (type === "int32" || type === "int64") return { values, understood: "no file, so zeros", warnings: [] };
  new RandomData().fill(values, type === "float32" ? [0, 1] : rangeOfType(type));
  return { values, understood: "no file, so noise", warnings: [] };
}

function readInput(model: Model, tensor: TensorInfo, file: File, options: ReadingOptions): Promise<Reading> {
  return withFile(file, async (named) => {
    const picture = await decodeIfPng(named.bytes);
    const decodePng = (): NonNullable<typeof picture> => picture ?? malformed("the PNG file cannot be decoded");
    return fitData(decodeData(named, tensor, { ...options, decodePng }), targetOf(model, tensor), options);
  });
}

export async function readFeed(model: Model, { inputs: files, options }: Job): Promise<Feed> {
  const tensors = model.inputs;
  const given = files.findLastIndex(Boolean) + 1;
  if (given > tensors.length) unfit(`the model has ${counted(tensors.length, "input")}, but got ${given} files`);
  const readings = await Promise.all(
    tensors.map((tensor, i) => (files[i] ? readInput(model, tensor, files[i], options) : noiseFor(tensor))),
  );
  const counts = readings.map(({ values }, i) => values.length / elementCount(tensors[i].shape) || 1);
  const frameCount = Math.max(1, ...counts);
  if (counts.some((count) => count !== 1 && count !== frameCount)) {
    unfit(`inputs must have the same number of frames, or one, but have ${counts.join(", ")}`);
  }
  return {
    frameCount,
    remarks: readings.map(({ understood, warnings }, i) => {
      const frames = counts[i] > 1 ? [counted(counts[i], "frame")] : [];
      return `Input "${tensors[i].name}": ${[understood, ...frames, ...warnings].join("; ")}.`;
    }),
    frame: (index) => readings.map(({ values }, i) => frameOf(values, tensors[i], index % counts[i])),
  };
}
