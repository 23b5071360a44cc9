// This folder fits decoded data to a model's input. Like the decoders, it needs nothing of Node.
import type { Model, TensorData, TensorInfo, TensorType } from "../../model/index.js";
import { bytesOf } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { ARRAY_TYPES, type NumberType } from "../formats/data.js";
import { formatShape } from "../formats/wording.js";

const PIECE_LENGTH = 2 ** 20;

/** The user's answers to what a file does not say. Each is a flag of `xann run`. */
export interface FitOptions {
  values?: "real" | "quantized";
  rawType?: NumberType;
  /** From 1. */
  channel?: number;
  resize?: "stretch" | "crop";
  range?: readonly number[];
  mean?: readonly number[];
  std?: readonly number[];
}

/** An input, with its model's way to quantize. */
export interface Target {
  tensor: TensorInfo;
  quantize(real: Float32Array): TensorData;
}

export interface Reading {
  /** Whole frames, one after another, in the tensor's type. */
  values: TensorData;
  /** How the file was understood, such as "real values, quantized". */
  understood: string;
  warnings: string[];
}

export function targetOf(model: Pick<Model, "quantize">, tensor: TensorInfo): Target {
  return { tensor, quantize: (real) => inPieces(real, tensor.type, (piece) => model.quantize(piece, tensor)) };
}

/** Converts a piece at a time, because all frames together may not fit in the heap. */
export function inPieces<T extends TensorData>(
  values: T,
  type: TensorType,
  convert: (piece: T) => TensorData,
): TensorData {
  const result = new ARRAY_TYPES[type](values.length);
  for (let start = 0; start < values.length; start += PIECE_LENGTH) {
    const piece = convert(values.subarray(start, start + PIECE_LENGTH) as T);
    bytesOf(result).set(bytesOf(piece), start * result.BYTES_PER_ELEMENT);
  }
  return result;
}

export function isQuantized({ type, scale }: TensorInfo): boolean {
  return scale > 0 && (type === "int8" || type === "uint8" || type === "int16" || type === "int32");
}

export function formatTensor({ type, shape }: { type: string; shape: readonly number[] }): string {
  return `${type} ${formatShape(shape)}`;
}

/** Throws for a well-formed file that does not suit the model. */
export function unfit(problem: string): never {
  throw new XannError("INVALID_ARGUMENT", problem);
}
