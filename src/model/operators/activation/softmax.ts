import { byteSoftmaxScratch, storeByteSoftmax } from "../../../kernels/activation/softmax.js";
import { lowestOf } from "../../../runtime/arrays.js";
import { WordSoftmax } from "../../../runtime/generated/abi.js";
import { storeArray, storeStruct } from "../../../runtime/space.js";
import type { Slot } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { checkSymmetric, scalingOf, type Scaling } from "../quantization.js";
import { expTable, reciprocalTable } from "./softmax-tables.js";
import { checkOutputQuantization, rowsOf, unaryOperands, type Unary } from "./unary.js";

/** 1.0 as an exponent of the 8-bit kernels, which is Q5.26 and ends at -31. */
const BYTE_EXPONENT_ONE = 67108864;
/** One step of an exponent of the 16-bit kernel. */
const WORD_EXPONENT_STEP = 10 / 65535;

interface PreparedByteSoftmax extends Scaling {
  readonly struct: number;
  readonly scratch: Slot;
}

function prepareByteSoftmax(op: Preparation, { input, output }: Unary, beta: number): PreparedByteSoftmax {
  const largestFactor = op.runtime.rounding === "single" ? 0x3fffffff : 0x7fffffff;
  const factor = Math.min(beta * input.scale * BYTE_EXPONENT_ONE, largestFactor);
  if (factor <= 1) op.invalid(`beta times its input's scale is ${beta * input.scale}, but must be above 2^-26`);
  const { multiplier, shift } = scalingOf(op, factor);
  const { rows, length } = rowsOf(op, input);
  const types = { inputType: input.elementType, outputType: output.elementType };
  const lowestDifference = -((31 * BYTE_EXPONENT_ONE) >> shift);
  const struct = storeByteSoftmax(op.space, { ...types, rows, length, lowestDifference, multiplier, shift }, true);
  return { struct, scratch: op.scratch(byteSoftmaxScratch(length)), multiplier, shift };
}

function byteStep(op: Preparation, unary: Unary, beta: number): Step {
  const { input, output } = unary;
  checkOutputQuantization(op, output, 1 << (8 * output.elementBytes), lowestOf(output.elementType));
  const { struct, scratch } = prepareByteSoftmax(op, unary, beta);
  const { wasm } = op.runtime;
  return () => wasm.softmaxBytes(struct, output.address, input.address, scratch.address);
}

function wordStep(op: Preparation, { input, output }: Unary, beta: number): Step {
  checkSymmetric(op, input);
  checkOutputQuantization(op, output, 32768, 0);
  if (beta < 0) op.unsupported(`the negative beta ${beta} on int16`);
  const struct = storeStruct(op.space, WordSoftmax, {
    ...rowsOf(op, input),
    ...scalingOf(op, (input.scale * beta) / WORD_EXPONENT_STEP),
    expTable: storeArray(op.space, expTable()),
    reciprocalTable: storeArray(op.space, reciprocalTable()),
  });
  const { wasm } = op.runtime;
  return () => wasm.softmaxWords(struct, output.address, input.address);
}

const softmax: Operator = {
  name: "SOFTMAX",
  types: ["int8", "uint8", "int16", "float32"],
  note: "From int8 also to int16.",
  prepare(op) {
    const unary = op.peek(0).type === "int8" ? unaryOperands(op, "int16") : unaryOperands(op);
    const { input, output } = unary;
    op.checkQuantized(input, output);
    const beta = op.options("Softmax").float(0);
    if (!Number.isFinite(beta)) op.invalid(`its beta is ${beta}`);
    if (input.type === "int16") return wordStep(op, unary, beta);
    if (input.type !== "float32") return byteStep(op, unary, beta);
    const { wasm } = op.runtime;
    const { rows, length } = rowsOf(op, input);
    return () => wasm.softmaxFloats(output.address, input.address, rows, length, beta);
  },
};

const logSoftmax: Operator = {
  name: "LOG_SOFTMAX",
  types: ["int8", "float32"],
  prepare(op) {
    const unary = unaryOperands(op);
    const { input, output } = unary;
    const { wasm } = op.runtime;
    if (input.type === "float32") {
      const { rows, length } = rowsOf(op, input);
      return () => wasm.logSoftmaxFloats(output.address, input.address, rows, length);
    }
    op.checkQuantized(input, output);
    checkOutputQuantization(op, output, 16, 127);
    const { struct, scratch, multiplier, shift } = prepareByteSoftmax(op, unary, 1);
    const inverse = scalingOf(op, (1 << (31 - shift)) / multiplier);
    return () =>
      wasm.logSoftmaxBytes(struct, output.address, input.address, scratch.address, inverse.multiplier, inverse.shift);
  },
};

export const softmaxOperators: readonly Operator[] = [softmax, logSoftmax];
