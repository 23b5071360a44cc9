// Conversions between real numbers and a model's inputs and outputs, with the arithmetic of QUANTIZE and DEQUANTIZE.

import { highestOf, isArrayOf, isTypedArray, lowestOf, type ArrayType } from "../runtime/arrays.js";
import { refuse, withArticle } from "../runtime/errors.js";
import { clamp } from "../runtime/numbers.js";
import type { Runtime } from "../runtime/runtime.js";
import { storeArray, withSpace } from "../runtime/space.js";
import { roundAway } from "./operators/quantization.js";
import { arrayTypeNamed, elementTypeNamed, type TensorData, type TensorInfo } from "./tensor.js";

const NARROW_TYPES = ["int8", "uint8", "int16"];
/** The greatest double below 2^63. */
const HIGHEST_INT64 = 2 ** 63 - 1024;

function convert<T extends TensorData>(
  runtime: Runtime,
  values: TensorData,
  type: ArrayType<T>,
  kernel: (output: number, input: number) => void,
): T {
  return withSpace(runtime, (space) => {
    const output = space.reserve(values.length * type.BYTES_PER_ELEMENT);
    kernel(output, storeArray(space, values));
    return runtime.heap.view(type, output, values.length).slice() as T;
  });
}

function checkReals(values: ArrayLike<number>): void {
  const isList = Array.isArray(values) || (isTypedArray(values) && typeof values[0] !== "bigint");
  if (!isList) refuse("quantize: values", values, "be an array of numbers, such as a Float32Array");
  for (let i = 0; i < values.length; i++) {
    if (typeof values[i] !== "number" || Number.isNaN(values[i]))
      refuse(`quantize: values[${i}]`, values[i], "be a number");
  }
}

export function quantize(
  runtime: Runtime,
  values: ArrayLike<number>,
  { type, scale, zeroPoint }: TensorInfo,
): TensorData {
  checkReals(values);
  if (type === "bool") return Uint8Array.from(values, (value) => Number(value !== 0));
  const reals = new Float32Array(values);
  if (type === "float32") return reals;
  const elementType = elementTypeNamed(type);
  if (NARROW_TYPES.includes(type)) {
    return convert(runtime, reals, arrayTypeNamed(type), (output, input) =>
      runtime.wasm.quantizeElements(elementType, output, input, reals.length, scale || 1, zeroPoint),
    );
  }
  // Wide integers are mostly indices, which a float32 would round.
  const [lowest, highest] =
    type === "int64" ? [-(2 ** 63), HIGHEST_INT64] : [lowestOf(elementType), highestOf(elementType)];
  const integers = Array.from(values, (value, i) =>
    clamp(zeroPoint + roundAway(scale ? Math.fround(reals[i] / scale) : value), lowest, highest),
  );
  return type === "int64" ? BigInt64Array.from(integers, BigInt) : Int32Array.from(integers);
}

export function dequantize(runtime: Runtime, values: TensorData, { type, scale, zeroPoint }: TensorInfo): Float32Array {
  const arrayType = arrayTypeNamed(type);
  if (!isArrayOf(arrayType, values))
    refuse("dequantize: values", values, `be ${withArticle(arrayType.name)}, for ${type}`);
  if (!NARROW_TYPES.includes(type)) {
    return Float32Array.from<number | bigint>(values, (value) => (scale || 1) * (Number(value) - zeroPoint));
  }
  return convert(runtime, values, Float32Array, (output, input) =>
    runtime.wasm.dequantizeElements(elementTypeNamed(type), output, input, values.length, scale || 1, zeroPoint),
  );
}
