// The loops that a programmer would write for matrix products and convolutions, and the data of their cases.
import type { Workshop } from "./case.js";

export type Numbers = Int8Array | Uint8Array | Int16Array | Float32Array;

/** What becomes of an output channel's sum. */
export type Finish = (sum: number, channel: number) => number;

export interface Data {
  readonly output: Numbers;
  readonly input: Numbers;
  readonly weights: Numbers;
  readonly inputZeroBias: number;
  readonly finish: Finish;
}

/** A square window on an input of `height` x `width` x `channels`. */
export interface Geometry {
  readonly height: number;
  readonly width: number;
  readonly channels: number;
  readonly taps: number;
  readonly stride: number;
  readonly padding: number;
  readonly outHeight: number;
  readonly outWidth: number;
  readonly filters: number;
}

let copies = 0;

/** A loop that has met several array types is slow. Each case gets a copy of its own, as if written for it. */
export function ownCopy<Loop>(loop: Loop): Loop {
  return new Function(`return ${String(loop)} // ${copies++}`)() as Loop;
}

export function plainMatmul(data: Data, rows: number, columns: number, count: number): void {
  const { output, input, weights, inputZeroBias, finish } = data;
  for (let vector = 0; vector < count; vector++) {
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let i = 0; i < columns; i++)
        sum += weights[row * columns + i] * (input[vector * columns + i] + inputZeroBias);
      output[vector * rows + row] = finish(sum, row);
    }
  }
}

export function plainConvolution(data: Data, geometry: Geometry): void {
  const { output, input, weights, inputZeroBias, finish } = data;
  const { height, width, channels, taps, stride, padding, outHeight, outWidth, filters } = geometry;
  for (let pixel = 0; pixel < outHeight * outWidth; pixel++) {
    const top = Math.floor(pixel / outWidth) * stride - padding;
    const left = (pixel % outWidth) * stride - padding;
    for (let filter = 0; filter < filters; filter++) {
      let sum = 0;
      for (let y = Math.max(top, 0); y < Math.min(top + taps, height); y++) {
        for (let x = Math.max(left, 0); x < Math.min(left + taps, width); x++) {
          const from = (y * width + x) * channels;
          const tap = ((filter * taps + y - top) * taps + x - left) * channels;
          for (let c = 0; c < channels; c++) sum += weights[tap + c] * (input[from + c] + inputZeroBias);
        }
      }
      output[pixel * filters + filter] = finish(sum, filter);
    }
  }
}

export function plainDepthwise(
  data: Data,
  { height, width, channels, taps, stride, padding, outHeight, outWidth }: Geometry,
): void {
  const { output, input, weights, inputZeroBias, finish } = data;
  for (let row = 0, index = 0; row < outHeight; row++) {
    for (let column = 0; column < outWidth; column++) {
      for (let c = 0; c < channels; c++) {
        let sum = 0;
        for (let i = 0, y = row * stride - padding; i < taps; i++, y++) {
          for (let j = 0, x = column * stride - padding; j < taps; j++, x++) {
            if (y < 0 || y >= height || x < 0 || x >= width) continue;
            sum += weights[(i * taps + j) * channels + c] * (input[(y * width + x) * channels + c] + inputZeroBias);
          }
        }
        output[index++] = finish(sum, c);
      }
    }
  }
}

/** Scatters each input pixel into `sums`. */
export function plainTransposed(data: Data, geometry: Geometry, sums: Float64Array): void {
  const { height, width, channels, taps, stride, outWidth, filters } = geometry;
  const { output, input, weights, finish } = data;
  sums.fill(0);
  for (let pixel = 0; pixel < height * width; pixel++) {
    const corner = (Math.floor(pixel / width) * outWidth + (pixel % width)) * stride;
    for (let tap = 0; tap < taps * taps; tap++) {
      const target = (corner + Math.floor(tap / taps) * outWidth + (tap % taps)) * filters;
      for (let filter = 0; filter < filters; filter++) {
        const first = (filter * taps * taps + tap) * channels;
        let sum = 0;
        for (let c = 0; c < channels; c++) sum += weights[first + c] * input[pixel * channels + c];
        sums[target + filter] += sum;
      }
    }
  }
  for (let i = 0; i < sums.length; i++) output[i] = finish(sums[i], i % filters);
}

export function plainDotProducts({ output, input, weights, finish }: Data, length: number): void {
  for (let pair = 0; pair < output.length; pair++) {
    let sum = 0;
    for (let i = pair * length; i < (pair + 1) * length; i++) sum += weights[i] * input[i];
    output[pair] = finish(sum, pair);
  }
}

/** The elements of the output, the input and the weights, and the output's channels. */
export type Lengths = readonly [output: number, input: number, weights: number, channels: number];

export const MULTIPLIER = 1518500250;
export const SHIFT = -10;
export const ACC_SHIFT = -20;

function scaling(bias: ArrayLike<number>, scale: number, limit: number): Finish {
  return (sum, channel) => Math.max(-limit - 1, Math.min(limit, Math.round((sum + bias[channel]) * scale)));
}

function quantization({ random }: Workshop, channels: number): Record<"multipliers" | "shifts", Int32Array> {
  return {
    multipliers: random(Int32Array, channels, 2 ** 30, MULTIPLIER),
    shifts: random(Int32Array, channels, SHIFT, SHIFT),
  };
}

interface Arrays<Values, Weights, Bias> extends Data {
  readonly output: Values & Numbers;
  readonly input: Values & Numbers;
  readonly weights: Weights & Numbers;
  readonly bias: Bias;
}

type PerChannel = ReturnType<typeof quantization>;

export function int8Data(shop: Workshop, lengths: Lengths): Arrays<Int8Array, Int8Array, Int32Array> & PerChannel {
  const [output, input, weights] = lengths.slice(0, 3).map((length) => shop.random(Int8Array, length));
  const bias = shop.random(Int32Array, lengths[3], -9999, 9999);
  const finish = scaling(bias, MULTIPLIER * 2 ** (SHIFT - 31), 127);
  return { output, input, weights, bias, inputZeroBias: 3, finish, ...quantization(shop, lengths[3]) };
}

export function sym16Data(shop: Workshop, lengths: Lengths): Arrays<Int16Array, Int8Array, BigInt64Array> & PerChannel {
  const [output, input] = lengths.slice(0, 2).map((length) => shop.random(Int16Array, length));
  const bias = shop.random(BigInt64Array, lengths[3], -9999, 9999);
  const finish = scaling(Array.from(bias, Number), MULTIPLIER * 2 ** (SHIFT - 31), 32767);
  const weights = shop.random(Int8Array, lengths[2]);
  return { output, input, weights, bias, inputZeroBias: 0, finish, ...quantization(shop, lengths[3]) };
}

export function int16Data(shop: Workshop, lengths: Lengths): Arrays<Int16Array, Int16Array, Int16Array> {
  const [output, input, weights, bias] = lengths.map((length) => shop.random(Int16Array, length));
  return { output, input, weights, bias, inputZeroBias: 0, finish: scaling(bias, 2 ** ACC_SHIFT, 32767) };
}

export function floatData(shop: Workshop, lengths: Lengths): Arrays<Float32Array, Float32Array, Float32Array> {
  const [output, input, weights, bias] = lengths.map((length) => shop.random(Float32Array, length));
  return { output, input, weights, bias, inputZeroBias: 0, finish: (sum, channel) => sum + bias[channel] };
}
