// Runs a convolution on the engine and on a plain reference, for any types, strides and output stage.
import fc from "fast-check";
import type { NN } from "xann";
import type { Axis, Convolution, Cube } from "../../../src/kernels/engine/description.js";
import { interleavedCube, planarCube } from "../../../src/kernels/engine/description.js";
import { prepareConvolution, prepareDepthwise } from "../../../src/kernels/engine/index.js";
import { arrayTypeOf, highestOf, lowestOf } from "../../../src/runtime/arrays.js";
import { ElementType } from "../../../src/runtime/generated/abi.js";
import { RandomData } from "../../../src/runtime/random.js";
import { runtimeOf } from "../../../src/runtime/runtime.js";
import { Arena, storeArray, storeIntegers } from "../../../src/runtime/space.js";
import { clamp, requantize, requantizeWide, roundingShift, saturate } from "../../reference/arithmetic.js";

const { Int8, Uint8, Int16, Int32, Int64, Float32 } = ElementType;

/** Input, weights, output, stage. */
export const ARITHMETICS = {
  int8: [Int8, Int8, Int8, "quantized"],
  int8WithWeightBias: [Int8, Int8, Int8, "quantized"],
  uint8: [Uint8, Uint8, Uint8, "quantized"],
  int8To16: [Int8, Int8, Int16, "quantized"],
  int8Sums: [Int8, Int8, Int32, "sums"],
  int16Narrow: [Int16, Int8, Int16, "quantized"],
  int16Wide: [Int16, Int8, Int16, "quantized"],
  int16Sums: [Int16, Int8, Int64, "sums"],
  fixed16: [Int16, Int16, Int16, "fixedPoint"],
  fixed64: [Int16, Int16, Int64, "fixedPoint"],
  float: [Float32, Float32, Float32, "float"],
} as const;

export interface Layer {
  arithmetic: keyof typeof ARITHMETICS;
  depthwise: boolean;
  input: [height: number, width: number, channels: number];
  output: [height: number, width: number, channels: number];
  rows: Axis;
  columns: Axis;
  planarInput?: boolean;
  planarWeights?: boolean;
  planarOutput?: boolean;
  /** Any values, only the two ends of each type, or the largest products throughout. */
  values: "any" | "extreme" | "largest";
  seed: number;
}

export const anyValues = fc.constantFrom<Layer["values"]>("any", "any", "extreme", "largest");

const indexIn = (cube: Cube, y: number, x: number, c: number) =>
  y * cube.rowStride + x * cube.columnStride + c * cube.channelStride;

/** In TFLM's order, so that floats must agree to the bit. Integer sums stay far below 2^53. */
function sumOf(layer: Convolution, depthwise: boolean, inputs, weights, y: number, x: number, filter: number) {
  const { input, output, rows, columns } = layer;
  const round = input.type === Float32 ? Math.fround : (value: number) => value;
  const first = depthwise ? Math.floor(filter / (output.channels / input.channels)) : 0;
  const { filterStride, rowStride, columnStride, channelStride, zeroBias } = layer.weights;
  let sum = 0;
  for (let i = 0; i < rows.taps; i++) {
    for (let j = 0; j < columns.taps; j++) {
      const row = y * rows.step - rows.padding + i * rows.dilation;
      const column = x * columns.step - columns.padding + j * columns.dilation;
      if (row < 0 || row >= input.height || column < 0 || column >= input.width) continue;
      for (let c = 0; c < (depthwise ? 1 : input.channels); c++) {
        const weight = weights[filter * filterStride + i * rowStride + j * columnStride + c * channelStride] + zeroBias;
        sum = round(sum + round(weight * (inputs[indexIn(input, row, column, first + c)] + layer.inputZeroBias)));
      }
    }
  }
  return sum;
}

/** An output stage that keeps most results inside the output's range, and what it makes of a sum. */
function makeStage(nn: NN, space: Arena, layer: Layer, random, typicalSum: number) {
  const [, , type, kind] = ARITHMETICS[layer.arithmetic];
  const list = (make: () => number) => Array.from({ length: layer.output[2] }, make);
  const biases = list(() => random(-30000, 30000));
  const bias = { type: Int32, address: storeIntegers(space, biases) };
  const fit = -Math.ceil(Math.log2(typicalSum / highestOf(type)));
  if (kind === "sums") {
    return { stage: { kind, accumulate: true }, finish: (sum, _, old) => sum + Number(old) };
  }
  if (kind === "float") {
    const floats = { type, address: storeArray(space, Float32Array.from(biases)) };
    const finish = (sum, filter) => clamp(Math.fround(sum + biases[filter]), -20000, 20000);
    return { stage: { kind, bias: floats, min: -20000, max: 20000 }, finish };
  }
  if (kind === "fixedPoint") {
    const accShift = type === Int64 ? random(-31, 31) : fit;
    const shifted = (sum: bigint) => (accShift < 0 ? roundingShift(sum, -accShift) : sum << BigInt(accShift));
    const finish = (sum, filter) => saturate(shifted(BigInt(sum + biases[filter] * 4)), type === Int64 ? 64 : 16);
    return { stage: { kind, bias, biasShift: 2, accShift }, finish };
  }
  // A multiplier of one half makes many ties.
  const multipliers = list(() => (random(0, 2) === 0 ? 2 ** 30 : random(2 ** 30, 2 ** 31 - 1)));
  const shifts = list(() => Math.min(fit + random(-2, 1), 0));
  const sumBits = layer.arithmetic === "int16Wide" ? 64 : 32;
  const zeroPoint = type === Int16 ? 0 : random(lowestOf(type), highestOf(type));
  const [min, max] = [random(0, 1) ? zeroPoint : lowestOf(type), highestOf(type)];
  const finish = (sum, filter) => {
    const terms = [BigInt(sum + biases[filter]), multipliers[filter], shifts[filter]] as const;
    return clamp((sumBits === 64 ? requantizeWide(...terms) : requantize(...terms, nn.rounding)) + zeroPoint, min, max);
  };
  const tables = { multipliers: storeIntegers(space, multipliers), shifts: storeIntegers(space, shifts) };
  return { stage: { kind, sumBits, bias, ...tables, perChannel: true, zeroPoint, min, max }, finish };
}

const GUARD = 64;

/** Both results end in the guard elements after the output. */
export function runLayer(nn: NN, layer: Layer) {
  const [inputType, weightType, outputType] = ARITHMETICS[layer.arithmetic];
  const random = new RandomData(layer.seed).integer;
  const element = (type: ElementType) => {
    if (type === Float32) return random(-3000, 3000) / 77;
    if (layer.values === "any") return random(lowestOf(type), highestOf(type));
    return layer.values === "extreme" && random(0, 1) ? highestOf(type) : lowestOf(type);
  };
  const filled = (type: ElementType, length: number) => new (arrayTypeOf(type))(length).map(() => element(type));
  const zeroBias = (type: ElementType) => (layer.values === "largest" ? -highestOf(type) : 0 - element(type));

  const space = new Arena(runtimeOf(nn));
  const { heap } = space.runtime;
  const input = (layer.planarInput ? planarCube : interleavedCube)(inputType, ...layer.input);
  const output = (layer.planarOutput ? planarCube : interleavedCube)(outputType, ...layer.output);
  const depth = layer.depthwise ? 1 : input.channels;
  const filter = (layer.planarWeights ? planarCube : interleavedCube)(
    weightType,
    layer.rows.taps,
    layer.columns.taps,
    depth,
  );
  const filterStride = filter.height * filter.width * depth;
  const inputs = filled(inputType, input.height * input.width * input.channels);
  const weights = filled(weightType, filterStride * output.channels);
  const spread = layer.values === "largest" ? filterStride : Math.sqrt(filterStride);
  const typicalSum = 30000 + highestOf(inputType) * highestOf(weightType) * spread;
  const { stage, finish } = makeStage(nn, space, layer, random, typicalSum);
  const hasWeightBias = layer.arithmetic === "uint8" || layer.arithmetic === "int8WithWeightBias";
  const convolution = {
    input,
    inputZeroBias: inputType <= Uint8 ? zeroBias(inputType) : 0,
    weights: {
      ...filter,
      filterStride,
      address: storeArray(space, weights),
      zeroBias: hasWeightBias ? zeroBias(weightType) : 0,
    },
    rows: layer.rows,
    columns: layer.columns,
    output,
    stage,
  } as Convolution;

  const cast = outputType === Int64 ? BigInt : Number;
  const count = output.height * output.width * output.channels;
  const expected = new (arrayTypeOf(outputType))(count + GUARD).fill(cast(7));
  const outputAddress = storeArray(space, expected);
  const task = (layer.depthwise ? prepareDepthwise : prepareConvolution)(space, convolution);
  const scratch = space.reserve(task.scratchBytes + GUARD);
  heap.bytes.fill(0xff, scratch, scratch + task.scratchBytes + GUARD);
  task.run(outputAddress, storeArray(space, inputs), scratch);
  const actual = heap.view(arrayTypeOf(outputType), outputAddress, count + GUARD).slice();
  const keptToScratch = heap.view(Uint8Array, scratch + task.scratchBytes, GUARD).every((byte) => byte === 0xff);
  space.release();

  for (let y = 0; y < output.height; y++) {
    for (let x = 0; x < output.width; x++) {
      for (let c = 0; c < output.channels; c++) {
        const index = indexIn(output, y, x, c);
        expected[index] = cast(
          finish(sumOf(convolution, layer.depthwise, inputs, weights, y, x, c), c, expected[index]),
        );
      }
    }
  }
  return { actual, expected, keptToScratch };
}
