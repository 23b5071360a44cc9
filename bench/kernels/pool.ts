import type { NN } from "xann";
import type { ArrayType } from "../../src/runtime/arrays.js";
import type { KernelCase } from "./case.js";

type Elements = Int8Array | Int16Array | Float32Array;
type PoolName = "avgpool_8" | "avgpool_16" | "avgpool_f32" | "maxpool_8" | "maxpool_16" | "maxpool_f32";
type Pool = (output: Elements, input: Elements, ...rest: (number | Uint8Array)[]) => number;

/** A square window with no padding. */
interface Layer {
  readonly height: number;
  readonly width: number;
  readonly channels: number;
  readonly taps: number;
  readonly step: number;
  readonly isPlanar?: boolean;
}

const outputSize = (size: number, { taps, step }: Layer): number => Math.floor((size - taps) / step) + 1;

function poolLoop(output: Elements, input: Elements, layer: Layer, isMaximum: boolean): void {
  const { height, width, taps, step } = layer;
  const [planes, depth] = layer.isPlanar ? [layer.channels, 1] : [1, layer.channels];
  const rounds = !(output instanceof Float32Array);
  let next = 0;
  for (let plane = 0; plane < planes; plane++) {
    for (let top = 0; top + taps <= height; top += step) {
      for (let left = 0; left + taps <= width; left += step) {
        for (let channel = 0; channel < depth; channel++) {
          const corner = ((plane * height + top) * width + left) * depth + channel;
          let result = isMaximum ? input[corner] : 0;
          for (let i = 0; i < taps; i++) {
            for (let j = 0; j < taps; j++) {
              const value = input[corner + (i * width + j) * depth];
              result = isMaximum ? Math.max(result, value) : result + value;
            }
          }
          output[next++] = isMaximum ? result : rounds ? Math.round(result / (taps * taps)) : result / (taps * taps);
        }
      }
    }
  }
}

function pool(name: PoolName, type: ArrayType<Elements>, base: Layer): KernelCase {
  const { width, taps, step, isPlanar = false } = base;
  return {
    name: `${name} ${base.height}x${width}x${base.channels}${isPlanar ? " WHD" : ""}, ${taps}x${taps} step ${step}`,
    family: "pool",
    unit: "bytes",
    requiredRatio: 1,
    setUp({ nn, scale, zeros, random }) {
      const layer = { ...base, height: base.height * scale, isPlanar };
      const { height, channels } = layer;
      const [rows, columns] = [outputSize(height, layer), outputSize(width, layer)];
      const input = random(type, height * width * channels);
      const output = zeros(type, rows * columns * channels);
      const scratch = zeros(Uint8Array, 64);
      const kernel = nn[`xa_nn_${name}` satisfies keyof NN] as Pool;
      const format = Number(isPlanar);
      return {
        work: input.byteLength + output.byteLength,
        kernel: () =>
          kernel(
            output,
            input,
            height,
            width,
            channels,
            taps,
            taps,
            step,
            step,
            0,
            0,
            rows,
            columns,
            format,
            format,
            scratch,
          ),
        loop: () => poolLoop(output, input, layer, name.startsWith("max")),
      };
    },
  };
}

const HALVING: Layer = { height: 32, width: 32, channels: 32, taps: 2, step: 2 };
const OVERLAPPING: Layer = { height: 56, width: 56, channels: 64, taps: 3, step: 2 };
const GLOBAL: Layer = { height: 7, width: 7, channels: 1280, taps: 7, step: 7 };

export const cases: KernelCase[] = [
  pool("avgpool_8", Int8Array, GLOBAL),
  pool("avgpool_8", Int8Array, HALVING),
  pool("maxpool_8", Int8Array, OVERLAPPING),
  pool("avgpool_8", Int8Array, { ...GLOBAL, isPlanar: true }),
  pool("maxpool_8", Int8Array, { ...HALVING, isPlanar: true }),
  pool("avgpool_8", Int8Array, { height: 96, width: 96, channels: 3, taps: 2, step: 2 }),
  pool("avgpool_16", Int16Array, HALVING),
  pool("maxpool_16", Int16Array, OVERLAPPING),
  pool("avgpool_f32", Float32Array, OVERLAPPING),
  pool("maxpool_f32", Float32Array, HALVING),
  pool("avgpool_f32", Float32Array, { ...HALVING, isPlanar: true }),
];
