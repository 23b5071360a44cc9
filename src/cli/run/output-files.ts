import { resolve } from "node:path";
import { elementCount } from "../../kernels/shape.js";
import type { TensorInfo } from "../../model/index.js";
import { bytesOf } from "../../runtime/arrays.js";
import { assignFiles, listTensors } from "../assign-files.js";
import { type FileContents, aboutFile, checkWritable } from "../files.js";
import { isQuantized } from "../fit/reading.js";
import { LIMITS, checkLimit } from "../formats/data.js";
import { formatByName } from "../formats/decode.js";
import { encodeNpy } from "../formats/npy.js";
import { formatCsv } from "../formats/write-csv.js";
import { UsageError, toJson } from "../session.js";
import { type Result, describeResult, frameOf } from "./results.js";

export const OUTPUT_FORMATS = ["raw", "npy", "csv", "json"] as const;

/** A CSV heading repeats the name for every value. Converters put the telling part last. */
const NAME_CHARACTERS = 32;

type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export interface OutputOptions {
  output?: string[];
  outputFormat?: OutputFormat;
  outputValues: "quantized" | "real";
}

interface OutputFile {
  path: string;
  format: OutputFormat;
  /** Indices of the model's outputs. */
  outputs: number[];
}

/** Decides what goes where, and refuses before the run whatever could not be written after it. */
export function planOutputFiles(
  tensors: readonly TensorInfo[],
  frameCount: number,
  options: OutputOptions,
  sources: readonly string[],
): OutputFile[] {
  const given = options.output ?? [];
  const paths = assignFiles("output", given, tensors);
  const holdsAll = given.length === 1 && paths[0] === given[0];
  const files = paths.flatMap((path, index): OutputFile[] =>
    path === undefined
      ? []
      : [{ path, format: options.outputFormat ?? formatOf(path), outputs: holdsAll ? [...tensors.keys()] : [index] }],
  );
  if (new Set(files.map(({ path }) => resolve(path))).size < files.length)
    throw new UsageError("two outputs have the same file");

  for (const { path, format, outputs } of files) {
    const isText = format === "csv" || format === "json";
    if (path === "-" || path === "") throw new UsageError("--output needs a file's name; --json prints all values");
    if (outputs.length > 1 && !isText) {
      throw new UsageError(
        `a ${format} file holds one output, but ${listTensors("output", tensors)}; repeat --output, or use CSV or JSON`,
      );
    }
    checkWritable(path, sources);
    const held = outputs.map((index) => tensors[index]);
    if (isText) aboutFile(path, () => checkFitsInText(held, frameCount));
  }
  return files;
}

export function checkFitsInText(tensors: readonly TensorInfo[], frameCount: number): void {
  const frameSize = tensors.reduce((sum, { shape }) => sum + elementCount(shape), 0);
  checkLimit(frameCount, LIMITS.lines, "text frame");
  checkLimit(frameCount * frameSize, LIMITS.textValues, "text value");
}

function formatOf(path: string): OutputFormat {
  const format = /\.txt$/i.test(path) ? "csv" : (formatByName(path) ?? "raw");
  const known = OUTPUT_FORMATS.find((name) => name === format);
  if (known && !/\.(tsv|jsonl|ndjson|npz|xlsx)$/i.test(path)) return known;
  throw new UsageError(`${path}: output can be raw, .npy, .csv or .json; rename the file, or give --output-format`);
}

export function encodeOutputFile(
  { path, format, outputs }: OutputFile,
  allResults: readonly Result[],
  options: OutputOptions,
): FileContents {
  const results = outputs.map((index) => allResults[index]);
  if (format === "json")
    return [path, `${toJson({ frames: results[0].frameCount, outputs: results.map(describeResult) })}\n`];
  const chosen = results.map((result): Result => {
    const isReal = options.outputValues === "real" && isQuantized(result.tensor);
    return isReal ? { ...result, tensor: { ...result.tensor, type: "float32" }, values: result.real() } : result;
  });
  if (format === "csv") return [path, encodeCsv(chosen)];
  const [{ tensor, frameCount, values }] = chosen;
  if (format === "raw") return [path, bytesOf(values)];
  // Frames take the place of a batch of 1.
  const shape = frameCount === 1 ? tensor.shape : [frameCount, ...tensor.shape.slice(tensor.shape[0] === 1 ? 1 : 0)];
  return [path, encodeNpy(values, tensor.type, shape)];
}

/** A row of names, then a row for each frame. */
function encodeCsv(results: readonly Result[]): string {
  const heading = results.flatMap(({ tensor, labels }) =>
    Array.from({ length: elementCount(tensor.shape) }, (_, index) =>
      labels?.length === elementCount(tensor.shape)
        ? labels[index]
        : `${tensor.name.slice(-NAME_CHARACTERS) || "output"}[${index}]`,
    ),
  );
  const rows = Array.from({ length: results[0].frameCount }, (_, frame) =>
    results.flatMap(({ values, tensor }) => Array.from<number | bigint>(frameOf(values, tensor, frame))),
  );
  return formatCsv([heading, ...rows]);
}
