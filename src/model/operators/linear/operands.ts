// What all linear operators share: the rules for types and quantization, and the output stage that follows from them.

import type { Bias, FloatStage, QuantizedStage } from "../../../kernels/engine/description.js";
import { clamp } from "../../../runtime/numbers.js";
import { storeArray, type Space } from "../../../runtime/space.js";
import { labelOf, type Constant, type Tensor, type TensorType } from "../../tensor.js";
import type { Preparation } from "../operator.js";
import { activationRange, checkSymmetric, quantizeFactors, type Range } from "../quantization.js";
import { widenedWeights } from "./int4.js";

/** The schema's code for int32, as the option `quantized_bias_type` gives it. */
export const INT32_CODE = 2;

export const LINEAR_TYPES: readonly TensorType[] = ["int8", "uint8", "int16", "float32"];

export interface Operands {
  readonly input: Tensor;
  readonly weights: Tensor;
  readonly bias: Constant | null;
  readonly output: Tensor;
}

/** The ways in which TFLM's linear operators differ. */
export interface Arithmetic {
  /** The dimension of the weights that counts the filters. */
  readonly filterAxis: number;
  /** The option `fused_activation_function`. */
  readonly activation: number;
  /** Whether weights with a single scale may have a zero point, and multiply it with the input's in float32. */
  readonly isMatrixProduct?: boolean;
  /** Whether int16 inputs without a bias are summed in 32 bits. */
  readonly prefersNarrowSums?: boolean;
}

/** The output stage of the filters from `firstFilter` on. */
type StageOf = (firstFilter: number) => QuantizedStage | FloatStage;

/** The weights are input 1. `wideBiases` are the types of bias that go with int16 inputs. */
export function readOperands(
  op: Preparation,
  inputIndex: number,
  biasIndex: number,
  wideBiases: readonly TensorType[],
): Operands {
  const input = op.input(inputIndex);
  const weights = (input.type === "int8" && widenedWeights(op)) || op.peek(1);
  // TFLM takes a bias without data for none.
  const bias = op.has(biasIndex) && op.peek(biasIndex).count > 0 ? op.constant(biasIndex) : null;
  const output = op.output();
  if (weights.count === 0) op.invalid("its weights are empty");
  op.checkType(weights, input.type === "int16" ? "int8" : input.type);
  op.checkType(output, input.type);
  if (bias && input.type === "int16") op.checkType(bias, ...wideBiases);
  else if (bias) op.checkType(bias, input.type === "float32" ? "float32" : "int32");
  return { input, weights, bias, output };
}

function outputRange(op: Preparation, activation: number, output: Tensor): Range {
  const own = activationRange(op, activation, output);
  const { min, max } = activationRange(op, op.node.fusion?.activation ?? 0, output);
  return { min: clamp(own.min, min, max), max: clamp(own.max, min, max) };
}

/** The multipliers, then the shifts. */
function scalingsOf(op: Preparation, { input, weights, output }: Operands, arithmetic: Arithmetic): Int32Array {
  const { scales, shape, hasZeroPoints, quantizedDimension } = weights;
  const { filterAxis, isMatrixProduct } = arithmetic;
  const { length } = scales;
  if (length === 0) op.invalid(`${labelOf(weights)} has no scale, but must be quantized`);
  if (length > 1 && (length !== shape[filterAxis] || shape[quantizedDimension] !== length)) {
    op.invalid(
      `its weights have ${length} scales on dimension ${quantizedDimension}, but ${shape[filterAxis]} filters on dimension ${filterAxis}`,
    );
  }
  const isPerTensor = length === 1 && (isMatrixProduct || weights.type === "uint8");
  if (!isPerTensor && hasZeroPoints) op.unsupported("a zero point in these weights");

  const { scale: inputScale } = input;
  const { scale: outputScale } = output;
  const factors = new Float64Array(length);
  if (isPerTensor) factors[0] = Math.fround(inputScale * scales[0]) / outputScale;
  else for (let i = 0; i < length; i++) factors[i] = (inputScale * scales[i]) / outputScale;
  return quantizeFactors(op, factors);
}

/** Checks the quantization, and puts the bias and the scalings in `space`. */
export function prepareStage(op: Preparation, space: Space, operands: Operands, arithmetic: Arithmetic): StageOf {
  const { input, weights, bias, output } = operands;
  const filters = weights.shape[arithmetic.filterAxis];
  if (bias && bias.count !== filters) op.invalid(`it has ${filters} filters, but ${bias.count} biases`);
  op.checkQuantized(input, output);
  checkSymmetric(op, input, weights, output);
  const range = outputRange(op, arithmetic.activation, output);
  const biases = bias ? storeArray(space, bias.data) : 0;
  const biasFrom = (filter: number): Bias | null =>
    bias && { type: bias.elementType, address: biases + filter * bias.elementBytes };
  if (input.type === "float32") return (filter) => ({ kind: "float", bias: biasFrom(filter), ...range });

  const scalings = scalingsOf(op, operands, arithmetic);
  const hasNarrowSums = input.type !== "int16" || (bias ? bias.type === "int32" : arithmetic.prefersNarrowSums);
  const shifts = scalings.subarray(weights.scales.length);
  // TFLM's form for 64-bit sums shifts right by 15 - shift, after adding half of that.
  if (!hasNarrowSums && shifts.some((shift) => shift > 14)) op.invalid("its scales give a factor of 2^14 or more");
  const multipliers = storeArray(space, scalings);
  const perChannel = shifts.length > 1;
  return (filter) => ({
    kind: "quantized",
    sumBits: hasNarrowSums ? 32 : 64,
    bias: biasFrom(filter),
    multipliers: multipliers + (perChannel ? 4 * filter : 0),
    shifts: multipliers + shifts.byteLength + (perChannel ? 4 * filter : 0),
    perChannel,
    zeroPoint: output.zeroPoint,
    ...range,
  });
}

/** Where the weights are while they are packed. Those that arrive with each run are zeros until then. */
export function storeWeights(space: Space, weights: Tensor): number {
  const { data, byteLength, elementBytes } = weights;
  // V8 copies into shared memory byte by byte, unless both sides are aligned alike.
  const skew = data && elementBytes === 1 ? data.byteOffset % 8 : 0;
  const address = space.reserve(skew + byteLength) + skew;
  const { bytes } = space.runtime.heap;
  if (data) bytes.set(data, address);
  else bytes.fill(0, address, address + byteLength);
  return address;
}
