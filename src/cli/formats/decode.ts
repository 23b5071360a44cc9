// Tells a file's format, and hands the file to that format's decoder.
import { decodeCArray, decodeCModel } from "./c-array.js";
import { type CsvOptions, decodeCsv } from "./csv.js";
import { type Data, type Picture, hasMark } from "./data.js";
import { JPEG_MARK, decodeJpeg } from "./jpeg.js";
import { decodeJson } from "./json.js";
import { NPY_MARK, decodeNpy } from "./npy.js";
import { decodeText } from "./text.js";
import { decodeWav, isWav } from "./wav.js";
import { malformed } from "./wording.js";

export const EXTENSIONS = {
  raw: ["bin", "raw", "pcm"],
  npy: ["npy"],
  csv: ["csv", "tsv"],
  json: ["json", "jsonl", "ndjson"],
  wav: ["wav"],
  png: ["png"],
  jpeg: ["jpg", "jpeg"],
  c: ["c", "cc", "cpp", "cxx", "h", "hpp", "inc"],
};

export type Format = keyof typeof EXTENSIONS;

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

export interface DecodeOptions extends CsvOptions {
  inputFormat?: Format;
  /** Which array of a C file. */
  array?: string;
  sampleRate?: number;
  /** Node and browsers each have their own. */
  decodePng(bytes: Uint8Array): Picture;
}

const PNG_MARK = "\x89PNG\r\n\x1a\n";
const SAMPLE_BYTES = 2048;

/** Formats that would otherwise be taken for raw bytes, by what to do about them. */
const FOREIGN_EXTENSIONS = {
  "save one array as .npy": ["npz", "mat", "h5", "pkl", "pt", "parquet"],
  "convert it to PNG or JPEG": ["bmp", "gif", "webp", "tif", "tiff", "heic", "avif", "ppm", "pgm"],
  "convert it to WAV": ["mp3", "flac", "ogg", "opus", "m4a", "aiff"],
  "save it as CSV": ["xls", "xlsx", "ods"],
  "unpack it": ["zip", "gz", "xz", "bz2", "7z"],
  "it is a model, not an input": ["tflite"],
};

export function decodeData(
  file: NamedBytes,
  tensor: { name: string; shape: readonly number[] },
  options: DecodeOptions,
): Data {
  const { bytes } = file;
  if (bytes.length === 0) malformed("the file is empty");
  switch (options.inputFormat ?? detectFormat(file)) {
    case "raw":
      return { kind: "bytes", bytes };
    case "npy":
      return decodeNpy(bytes);
    case "csv":
      return decodeCsv(decodeText(bytes, { lenient: true }), options, tensor.shape.at(-1) ?? 1);
    case "json":
      return decodeJson(decodeText(bytes, { lenient: true }), tensor.name);
    case "wav":
      return decodeWav(bytes, options.sampleRate);
    case "png":
      return hasMark(bytes, PNG_MARK) ? options.decodePng(bytes) : malformed("this is not a PNG file");
    case "jpeg":
      return hasMark(bytes, JPEG_MARK) ? decodeJpeg(bytes) : malformed("this is not a JPEG file");
    case "c": {
      // xxd may have been run on a whole .wav or .npy file.
      const array = decodeCArray(decodeText(bytes, { lenient: true }), options.array);
      const inputFormat = array.kind === "bytes" && formatByMark(array.bytes);
      return inputFormat ? decodeData({ ...file, ...array }, tensor, { ...options, inputFormat }) : array;
    }
  }
}

/** The bytes of a model that is a .tflite file or an array in C source. */
export function decodeModel({ name, bytes }: NamedBytes): Uint8Array {
  if (hasMark(bytes, "TFL3", 4) || (formatByName(name) ?? formatOfText(bytes)) !== "c") return bytes;
  const text = decodeText(bytes, { lenient: true });
  // The model's reader knows the web pages and Git LFS pointers that a failed download leaves.
  return /^\s*(<|version https:)/.test(text) ? bytes : decodeCModel(text);
}

export function formatByName(name: string): Format | undefined {
  return (Object.keys(EXTENSIONS) as Format[]).find((format) => EXTENSIONS[format].includes(extensionOf(name)));
}

function detectFormat({ name, bytes }: NamedBytes): Format {
  const known = formatByMark(bytes) ?? formatByName(name);
  // Three bytes of raw data may look like JPEG's mark by chance.
  if (hasMark(bytes, JPEG_MARK) && known !== "raw") return "jpeg";
  if (known) return known;
  const extension = extensionOf(name);
  const advice = Object.entries(FOREIGN_EXTENSIONS).find(([, extensions]) => extensions.includes(extension))?.[0];
  if (advice) malformed(`.${extension} files cannot be read as input: ${advice}`);
  return formatOfText(bytes) ?? (extension === "txt" ? "csv" : "raw");
}

function formatByMark(bytes: Uint8Array): Format | undefined {
  if (hasMark(bytes, NPY_MARK)) return "npy";
  if (hasMark(bytes, PNG_MARK)) return "png";
  return isWav(bytes) ? "wav" : undefined;
}

/** Quantized data is often all printable, so being text is not enough: it must look like numbers. */
function formatOfText(bytes: Uint8Array): Format | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, SAMPLE_BYTES));
  const isMarked = /^(\xff\xfe|\xfe\xff|\xef\xbb\xbf)/.exec(start);
  const text = isMarked ? start.slice(isMarked[0].length).replaceAll("\0", "") : start;
  if (/[^\t\n\r -~\x80-\xff]/.test(text)) return undefined;
  if (/^\s*(#include|#pragma|#ifndef|\/\*|\/\/)|\]\s*=\s*\{|0x[\da-f]{2},\s*0x/i.test(text)) return "c";
  if (/^\s*(\[[\s[]*-?\d[-+\d\s.,eE[\]]+$|\{\s*"[^"]*"\s*:)/.test(text)) return "json";
  return /^([ -~]*[\r\n]+)?[-+\d\s.,;eE"]+$/.test(text) && /\d[\s.,;]+[-\d]|\d\r?\n/.test(text) ? "csv" : undefined;
}

function extensionOf(name: string): string {
  return /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? "";
}
