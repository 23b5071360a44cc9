// One call of a matrix or convolution kernel, with arguments by name and data drawn from a seed.
import fc from "fast-check";
import { expect } from "vitest";
import type { NN, Rounding } from "xann";
import { PROTOTYPES, findPrototype, functionOf, pointeeOf } from "../../../src/conformance/prototypes.js";
import { RandomData, naturalRange } from "../../../src/runtime/random.js";
import { clamp, requantize, requantizeWide } from "../../reference/arithmetic.js";
import { finishFixedPoint } from "../../reference/products.js";
import { ROUNDINGS, instances } from "../../support/instances.js";

/** Any values; only the ends of each type; the largest product throughout; or small values, which make ties. */
export type Values = "any" | "extreme" | "largest" | "small";

export interface Draw {
  values: Values;
  rounding: Rounding;
  seed: number;
}

export const anyDraw = fc.record<Draw>({
  values: fc.constantFrom("any", "extreme", "largest", "small"),
  rounding: fc.constantFrom(...ROUNDINGS),
  seed: fc.noShrink(fc.noBias(fc.integer())),
});

export const kernelsMatching = (pattern: RegExp) =>
  PROTOTYPES.map(({ name }) => name).filter((name) => pattern.test(name));

export class Trial {
  /** It may hold more than the kernel takes. */
  readonly args = { p_scratch: new Uint8Array(8) };
  readonly integer;
  private readonly parameters;

  constructor(
    readonly name: string,
    readonly draw: Draw,
    readonly nn: NN = instances[draw.rounding],
  ) {
    this.parameters = findPrototype(name)!.args;
    this.integer = new RandomData(draw.seed).integer;
  }

  /** The first of `names` that the kernel takes. */
  parameter(...names: string[]) {
    return this.parameters.find(({ name }) => names.includes(name));
  }

  set(args: object) {
    Object.assign(this.args, args);
  }

  /** Floats are eighths, small enough for their sums to be exact in any order. */
  filled(type, length: number) {
    const array = new type(length);
    const [lowest, highest] = naturalRange(array);
    const element = {
      any: () => this.integer(lowest, highest),
      extreme: () => (this.integer(0, 1) ? lowest : highest),
      largest: () => lowest || highest,
      small: () => this.integer(Math.max(lowest, -2), 2),
    }[this.draw.values];
    for (let i = 0; i < length; i++) array[i] = type === Float32Array ? this.integer(-40, 40) / 8 : element();
    return array;
  }

  array(name: string, length: number) {
    return (this.args[name] = this.filled(pointeeOf(this.parameter(name)!), length));
  }

  /** Outputs start with values that a gap must keep. */
  output(name: string, length: number) {
    const type = pointeeOf(this.parameter(name)!);
    return (this.args[name] = new type(length).fill(type === BigInt64Array ? 77n : 77));
  }

  /** An added zero bias for `array`, or 0 if the kernel takes none. */
  zeroBias(name: string, array) {
    if (!this.parameter(name)) return 0;
    const [lowest, highest] = naturalRange(array);
    const zeroPoint = {
      any: this.integer(lowest, highest),
      extreme: highest,
      largest: highest + lowest - array[0],
      small: 1,
    };
    return (this.args[name] = array.BYTES_PER_ELEMENT === 1 ? 0 - zeroPoint[this.draw.values] : 0);
  }

  /** Draws the bias and the scale so that few of `sums` saturate, and gives what the kernel makes of one. */
  stage(sums: readonly number[], channels: number, output, biasType?) {
    const biasParameter = this.parameter("p_bias", "bias_data", "bias_ptr")!;
    const type = biasType ?? pointeeOf(biasParameter);
    const isNull = biasParameter.nullable && this.integer(0, 3) === 0;
    const limit = this.draw.values === "small" ? 3 : Math.min(naturalRange(new type(0))[1], 30000);
    const bias = Array.from({ length: channels }, () => (isNull ? 0 : this.integer(-limit, limit)));
    this.args[biasParameter.name] = isNull ? null : type.from(type === BigInt64Array ? bias.map(BigInt) : bias);
    if (output instanceof Float32Array) return (sum: number, channel: number) => sum + bias[channel];

    const bits = 8 * output.BYTES_PER_ELEMENT;
    const largest = sums.reduce((most, sum) => Math.max(most, Math.abs(sum)), isNull ? 1 : limit);
    const fit = clamp(bits - 1 - Math.ceil(Math.log2(largest)), -28, 0);
    return this.parameter("acc_shift") ? this.shifts(bias, bits, fit) : this.quantization(bias, output, fit);
  }

  private shifts(bias: number[], bits: number, fit: number) {
    const isWild = this.integer(0, 3) === 0;
    const [acc_shift, bias_shift] = isWild
      ? [this.integer(-31, 31), this.integer(-31, 31)]
      : [fit - this.integer(0, 2), this.integer(-2, 1)];
    this.set({ acc_shift, bias_shift });
    return (sum: number, channel: number) => {
      const result = finishFixedPoint(sum, bias[channel], bias_shift, acc_shift, bits);
      return bits === 64 ? result : Number(result);
    };
  }

  private quantization(bias: number[], output, fit: number) {
    const isWide = this.name.includes("sym16s") && !this.name.includes("acc_batch");
    const rounding = this.name.includes("depthwise_asym8u") ? "double" : this.draw.rounding;
    const [lowest, highest] = naturalRange(output);
    const hasZeroPoint = !isWide && this.parameter("out_zero_bias");
    const zeroPoint = hasZeroPoint
      ? this.integer(0, 1)
        ? this.integer(lowest, highest)
        : (lowest + highest + 1) / 2
      : 0;
    const count = this.parameter("out_multiplier") ? 1 : bias.length;
    // A multiplier of one half makes many ties.
    const multipliers = Int32Array.from({ length: count }, () =>
      this.integer(0, 1) ? 2 ** 30 : this.integer(2 ** 30, 2 ** 31 - 1),
    );
    const shifts = Int32Array.from({ length: count }, () => fit + this.integer(-2, 1));
    this.set({ out_zero_bias: zeroPoint, out_multiplier: multipliers[0], out_shift: shifts[0] });
    this.set({
      p_out_multiplier: multipliers,
      p_out_shift: shifts,
      output_multiplier: multipliers,
      output_shift: shifts,
    });
    return (sum: number, channel: number, old = 0) => {
      const terms = [BigInt(sum + bias[channel]), multipliers[channel % count], shifts[channel % count]] as const;
      return clamp(
        old + zeroPoint + (isWide ? requantizeWide(...terms) : requantize(...terms, rounding)),
        lowest,
        highest,
      );
    };
  }

  call() {
    return functionOf(this.nn, this.name)(...this.parameters.map(({ name }) => this.args[name]));
  }

  run() {
    expect(this.call(), this.nn.lastError ?? "").toBe(0);
  }
}

/** Quicker than `toEqual`, and it names the element. */
export function expectElements(actual, expected, tolerance = 0) {
  expect(actual.length).toBe(expected.length);
  const differs = (value, i) => value !== expected[i] && !(Math.abs(Number(value - expected[i])) <= tolerance);
  const index = actual.findIndex(differs);
  if (index >= 0) expect.fail(`element ${index} is ${actual[index]}, not ${expected[index]}`);
}
