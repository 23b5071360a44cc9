// The element types of each variant of a matrix or convolution kernel, and the binding of its arrays.

import { arrayTypeOf, type TypedArray } from "../../runtime/arrays.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import type { Bias } from "../engine/description.js";

export interface Types {
  readonly weights: ElementType;
  readonly input: ElementType;
  readonly bias: ElementType;
  readonly output: ElementType;
}

const { Int8, Uint8, Int16, Int32, Int64, Float32 } = ElementType;

export const FIXED_16X16: Types = { weights: Int16, input: Int16, bias: Int16, output: Int16 };
export const FIXED_8X16: Types = { weights: Int8, input: Int16, bias: Int16, output: Int16 };
export const FIXED_8X8: Types = { weights: Int8, input: Int8, bias: Int8, output: Int8 };
export const F32: Types = { weights: Float32, input: Float32, bias: Float32, output: Float32 };
export const ASYM8U: Types = { weights: Uint8, input: Uint8, bias: Int32, output: Uint8 };
export const ASYM8S: Types = { weights: Int8, input: Int8, bias: Int32, output: Int8 };
export const SYM16S: Types = { weights: Int8, input: Int16, bias: Int64, output: Int16 };

/** The bytes to which the DSP wants the arrays of some kernels aligned, and most scratch. */
const DSP_ALIGNMENT = 16;

interface OperandRules {
  /** Whether strict mode demands `DSP_ALIGNMENT` of every array. */
  readonly aligned?: boolean;
  /** What strict mode demands that column counts and row strides be multiples of. */
  readonly columnMultiple?: number;
  /** Whether the bias may be null. */
  readonly optionalBias?: boolean;
  /** The names of the per-channel multipliers and shifts, where they are not the usual ones. */
  readonly scaleNames?: readonly [string, string];
}

/** Checks the arrays of one kernel against its types, and gives their addresses. */
export class Operands {
  constructor(
    readonly call: Call,
    readonly types: Types,
    readonly rules: OperandRules = {},
  ) {}

  /** An output that spans `length` elements, of which the kernel overwrites `written` and must keep the others. */
  output(name: string, array: TypedArray, length: number, written: number = length): number {
    const type = arrayTypeOf(this.types.output);
    const address =
      written === length
        ? this.call.output(name, array, type, length)
        : this.call.updatedOutput(name, array, type, length);
    this.checkAlignment(name, array);
    return address;
  }

  input(name: string, array: TypedArray, length: number): number {
    return this.read(name, array, this.types.input, length);
  }

  /** `count` separate inputs, as one dense block. */
  inputList(name: string, arrays: readonly TypedArray[], count: number, length: number): number {
    const address = this.call.inputList(name, arrays, arrayTypeOf(this.types.input), count, length);
    this.checkAlignments(name, arrays, count);
    return address;
  }

  outputList(name: string, arrays: readonly TypedArray[], count: number, length: number): number {
    const address = this.call.outputList(name, arrays, arrayTypeOf(this.types.output), count, length);
    this.checkAlignments(name, arrays, count);
    return address;
  }

  weights(name: string, array: TypedArray, length: number): number {
    return this.read(name, array, this.types.weights, length);
  }

  bias(name: string, array: TypedArray | null, length: number, type: ElementType = this.types.bias): Bias | null {
    if (array === null && this.rules.optionalBias) return null;
    return { type, address: this.read(name, array!, type, length) };
  }

  scratch(name: string, array: TypedArray, byteLength?: number): void {
    this.call.scratch(name, array, byteLength);
    this.call.strictAlignment(name, array, DSP_ALIGNMENT);
  }

  private read(name: string, array: TypedArray, type: ElementType, length: number): number {
    const address = this.call.input(name, array, arrayTypeOf(type), length);
    this.checkAlignment(name, array);
    return address;
  }

  private checkAlignment(name: string, array: TypedArray): void {
    if (this.rules.aligned) this.call.strictAlignment(name, array, DSP_ALIGNMENT);
  }

  private checkAlignments(name: string, arrays: readonly TypedArray[], count: number): void {
    if (this.call.strict) for (let i = 0; i < count; i++) this.checkAlignment(`${name}[${i}]`, arrays[i]);
  }
}
