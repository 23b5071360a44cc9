// Tries a machine on layers that come without weights: each gets made-up data, and is computed on the host too.

import { elementBytes } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import { RandomData } from "../../runtime/random.js";
import type { Runtime } from "../../runtime/runtime.js";
import { storeArray, storeIntegers, withSpace, type Space } from "../../runtime/space.js";
import type { Widths } from "../hardware.js";
import { filterChannels, nameOf, type Layer } from "../layer.js";
import { denseJob, runOnHost, type Job } from "./job.js";
import type { Machine } from "./offload.js";

const MOST_ELEMENTS = 2 ** 26;

/** `layer` with sums as wide as exact results need: 32 bits for 8-bit data, and 64 for 16-bit data. */
export function withExactSums(layer: Layer, hardware: Pick<Widths, "dataBits">): Layer {
  const dataBits = layer.dataBits ?? hardware.dataBits;
  return { ...layer, dataBits, sumBits: 4 * dataBits };
}

/** The names of the layers whose outputs differ. `layers` come from `withExactSums`. */
export function tryLayers(runtime: Runtime, machine: Machine, layers: readonly Layer[]): string[] {
  layers.forEach(checkSize);
  const differs = (layer: Layer, index: number): boolean =>
    withSpace(runtime, (space) => {
      const job = madeUpJob(space, layer);
      const [inputs, , outputs] = elementCounts(layer);
      const outputBytes = outputs * elementBytes(job.output.type);
      const [tiled, untiled] = [space.reserve(outputBytes), space.reserve(outputBytes)];
      const input = space.reserve(inputs * elementBytes(job.input.type));
      const view = (address: number, bytes: number): Uint8Array => runtime.heap.view(Uint8Array, address, bytes);
      let equal = true;
      for (let batch = 0; batch < (layer.batches ?? 1); batch++) {
        new RandomData(index + batch).fill(view(input, inputs * elementBytes(job.input.type)));
        machine.run(index, job, tiled, input);
        runOnHost(runtime, job, untiled, input);
        const expected = view(untiled, outputBytes);
        equal &&= view(tiled, outputBytes).every((byte, i) => byte === expected[i]);
      }
      return !equal;
    });
  return layers.filter(differs).map(({ name }) => name);
}

/** Of the input, the weights and the output. */
function elementCounts(layer: Layer): number[] {
  return [
    layer.inputHeight * layer.inputWidth * layer.inputChannels,
    layer.outputChannels * layer.kernelHeight * layer.kernelWidth * filterChannels(layer),
    layer.outputHeight * layer.outputWidth * layer.outputChannels,
  ];
}

function checkSize(layer: Layer): void {
  const largest = Math.max(...elementCounts(layer));
  if (largest <= MOST_ELEMENTS) return;
  const problem = `has a tensor of ${largest} elements, and at most ${MOST_ELEMENTS} are executed`;
  throw new XannError("LIMIT_EXCEEDED", `${nameOf(layer)} ${problem}`);
}

function madeUpJob(space: Space, layer: Layer): Job {
  const filters = layer.outputChannels;
  const [, weightCount] = elementCounts(layer);
  const weights = space.reserve(weightCount);
  new RandomData(weightCount).fill(space.runtime.heap.view(Uint8Array, weights, weightCount));

  // A sum of n random products is about 74 * sqrt(n) times an input. Scaled by less than the inverse, few saturate.
  const shift = -Math.ceil(Math.log2(128 * Math.sqrt(weightCount / filters)));
  const each = (value: (filter: number) => number): number[] => Array.from({ length: filters }, (_, i) => value(i));
  const biases = each((filter) => ((filter * 7919) % 2001) - 1000);
  const isWide = layer.dataBits === 16;
  const highest = isWide ? 32767 : 127;
  return denseJob(layer, isWide ? ElementType.Int16 : ElementType.Int8, isWide ? 0 : -7, weights, {
    kind: "quantized",
    sumBits: isWide ? 64 : 32,
    bias: isWide
      ? { type: ElementType.Int64, address: storeArray(space, BigInt64Array.from(biases, BigInt)) }
      : { type: ElementType.Int32, address: storeIntegers(space, biases) },
    multipliers: storeIntegers(
      space,
      each((filter) => 2 ** 30 + (filter % 64) * 2 ** 24),
    ),
    shifts: storeIntegers(
      space,
      each(() => shift),
    ),
    perChannel: true,
    zeroPoint: isWide ? 0 : 3,
    min: -highest - 1,
    max: highest,
  });
}
