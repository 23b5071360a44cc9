import { elementCount } from "../../kernels/shape.js";
import type { TensorData, TensorInfo } from "../../model/index.js";
import type { TypedArray } from "../../runtime/arrays.js";
import { ARRAY_TYPES, convert, countWhere, fromBytes, rangeOfType, type Numbers } from "../formats/data.js";
import { counted, formatCount, formatReal, formatShape } from "../formats/wording.js";
import { couldBePixels, imageLayoutOf } from "./image.js";
import { type FitOptions, type Reading, type Target, formatTensor, isQuantized, unfit } from "./reading.js";

/** Fewer floats than this could look plausible by chance. */
const FLOATS_TO_JUDGE = 8;

export function fitBytes(bytes: Uint8Array, target: Target, options: FitOptions): Reading {
  const { tensor } = target;
  if (options.values === "real" && isQuantized(tensor) && !options.rawType) {
    unfit("raw bytes do not say what type the real values have; give --raw-type, such as --raw-type float32");
  }
  const type = options.rawType ?? tensor.type;
  const frameBytes = elementCount(tensor.shape) * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  if (bytes.length % frameBytes !== 0) {
    const expected = `${counted(frameBytes, "byte")} (${formatTensor({ ...tensor, type })})`;
    unfit(`expected ${expected} or a multiple of that, but there are ${formatCount(bytes.length)}`);
  }
  const isDecided = options.rawType ?? options.values;
  if (!isDecided && isQuantized(tensor) && holdsFloats(bytes, elementCount(tensor.shape))) {
    unfit(`the bytes look like float32, but the input is ${type}; give --raw-type float32 or --raw-type ${type}`);
  }
  const values = fromBytes(type, bytes);
  const reading = fitNumbers({ kind: "numbers", values, shape: [values.length], notation: "typed" }, target, options);
  return type === tensor.type ? { ...reading, understood: "raw bytes" } : reading;
}

/** Other bytes, read as floats, range over all exponents. */
function holdsFloats(bytes: Uint8Array, frameSize: number): boolean {
  if (bytes.length % (4 * frameSize) !== 0) return false;
  const floats = fromBytes("float32", bytes.subarray(0, 4096)) as Float32Array;
  const isPlausible = (value: number): boolean => value === 0 || (Math.abs(value) > 1e-7 && Math.abs(value) < 1e5);
  return new Set(floats).size >= FLOATS_TO_JUDGE && floats.every(isPlausible);
}

export function fitNumbers(numbers: Numbers, target: Target, options: FitOptions): Reading {
  const { tensor } = target;
  checkShape(numbers, tensor);
  const meaning = isQuantized(tensor) ? (options.values ?? guessMeaning(numbers, tensor)) : undefined;
  const understood = `${meaning ? `${meaning} ` : ""}values${numbers.firstLine ? ` from line ${numbers.firstLine} on` : ""}`;
  if (meaning === "real") return quantizeReal(numbers.values, target, understood);
  return { values: store(numbers.values, tensor), understood, warnings: [] };
}

/** Real values in the type of a quantized or float tensor. */
export function quantizeReal(real: TypedArray, target: Target, understood: string): Reading {
  const { tensor } = target;
  if (!isQuantized(tensor)) return { values: store(real, tensor), understood, warnings: [] };
  const floats = convert(real, "float32") as Float32Array;
  const missing = floats.findIndex(Number.isNaN);
  if (missing >= 0) unfit(`value ${missing + 1} is NaN, which ${tensor.type} cannot hold`);
  const clipped = countOutside(floats, tensor, 0);
  const warning = `clipped ${formatCount(clipped)} of ${counted(real.length, "value")} to ${formatRealRange(tensor)}`;
  return {
    values: target.quantize(floats),
    understood: `${understood}, quantized`,
    warnings: clipped ? [warning] : [],
  };
}

/** The real values that a quantized tensor can hold. */
export function realRangeOf({ type, scale, zeroPoint }: TensorInfo): number[] {
  return rangeOfType(type).map((stored) => scale * (stored - zeroPoint));
}

export function formatRealRange(tensor: TensorInfo): string {
  return `the input's range, ${realRangeOf(tensor).map(formatReal).join(" to ")}`;
}

/** Whole numbers may be real values or quantized ones. They are taken for one only where the other makes no sense. */
function guessMeaning({ values, notation }: Numbers, tensor: TensorInfo): "real" | "quantized" {
  if (notation === "typed" && values instanceof ARRAY_TYPES[tensor.type]) return "quantized";
  if (notation === "typed" && (values instanceof Float32Array || values instanceof Float64Array)) return "real";
  if (countWhere(values, (value) => !Number.isInteger(value)) > 0) return "real";
  const farOutside = countOutside(values, tensor, 1 / 4);
  if (firstMisfit(values, tensor) >= 0) {
    // Zeros are in every range, and a picture of a digit has little else.
    if (farOutside <= countWhere(values, (value) => value !== 0) / 2) return "real";
    const advice =
      imageLayoutOf(tensor) && couldBePixels(values) ? "for pixels give --range, such as 0,1" : "scale them";
    unfit(
      `the values fit neither ${tensor.type} nor ${formatRealRange(tensor)}; ${advice}, or give --values real to clip them`,
    );
  }
  if (values instanceof Uint8Array && countOutside(values, tensor, 0) === 0) return "real";
  if (farOutside > values.length / 2 || (tensor.scale === 1 && tensor.zeroPoint === 0)) return "quantized";
  if (notation === "decimal" && countOutside(values, tensor, 0) === 0) return "real";
  unfit(`whole numbers may be real values or ${tensor.type} ones; give --values real or --values quantized`);
}

/** `margin` widens the range, as a fraction of its width. */
function countOutside(values: TypedArray, tensor: TensorInfo, margin: number): number {
  const [lowest, highest] = realRangeOf(tensor);
  const slack = tensor.scale + margin * (highest - lowest);
  return countWhere(values, (value) => value < lowest - slack || value > highest + slack);
}

/** `values` as they are, in the tensor's type. */
function store(values: TypedArray, tensor: TensorInfo): TensorData {
  const { type } = tensor;
  if (values instanceof ARRAY_TYPES[type] && type !== "bool") return values as TensorData;
  const misfit = type === "float32" ? -1 : firstMisfit(values, tensor);
  if (misfit >= 0) {
    const range = type === "int64" ? "within ±2^53 (.npy can hold more)" : `from ${rangeOfType(type).join(" to ")}`;
    unfit(`value ${misfit + 1} is ${values[misfit]}, but ${type} takes whole numbers ${range}`);
  }
  return convert(values, type) as TensorData;
}

function firstMisfit(values: TypedArray, { type }: TensorInfo): number {
  const [lowest, highest] = rangeOfType(type);
  return values.findIndex((value) => !Number.isSafeInteger(Number(value)) || value < lowest || value > highest);
}

/** A file may merge or split the tensor's dimensions, and put frames in front, but not reorder them. */
export function checkShape({ values, shape }: Numbers, tensor: TensorInfo): void {
  const size = elementCount(tensor.shape);
  const expected = `${counted(size, "value")} (${formatTensor(tensor)})`;
  const found = shape.filter((length) => length > 1).length > 1 ? ` (${formatShape(shape)})` : "";
  if (values.length === 0 || values.length % size !== 0) {
    unfit(`expected ${expected} or a multiple of that, but there are ${formatCount(values.length)}${found}`);
  }
  const stridesOf = (lengths: readonly number[]): number[] =>
    lengths.map((_, axis) => elementCount(lengths.slice(axis + 1)));
  const inFile = stridesOf(shape).filter((stride) => stride < values.length);
  const strides = [...new Set([size, ...inFile, ...stridesOf(tensor.shape)])].sort((a, b) => a - b);
  const nests = strides.every((stride, index) => index === 0 || stride % strides[index - 1] === 0);
  const rowsHoldFrames = inFile.every((stride) => stride <= size) || (size > 1 && inFile.includes(size));
  if (!nests || !rowsHoldFrames) {
    unfit(
      `expected frames of ${expected}, but the data is ${formatShape(shape)}; transpose, flatten or pick --columns`,
    );
  }
}
