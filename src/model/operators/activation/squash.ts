import { INT32_MAX } from "../../../kernels/checks.js";
import { lowestOf } from "../../../runtime/arrays.js";
import { FloatFunction, Squash } from "../../../runtime/generated/abi.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { checkSymmetric, scalingOf, type Scaling } from "../quantization.js";
import { isNearPowerOfHalf } from "./portable-math.js";
import { checkOutputQuantization, floatStep, mapStep, unaryOperands, type Unary } from "./unary.js";

/** 1.0 as the argument of the 8-bit kernels, which is Q4.27 and saturates at 15. */
const BYTE_ARGUMENT_ONE = 134217728;
/** 1.0 as the argument of the 16-bit table. */
const TABLE_ARGUMENT_ONE = 3 * 4096;

function byteStep(op: Preparation, unary: Unary, squash: Squash): Step {
  const { elementType, scale, zeroPoint } = unary.input;
  // TFLM does not look at the output's scale, nor at the zero point of a tanh.
  if (squash === Squash.Sigmoid && unary.output.zeroPoint !== lowestOf(elementType)) {
    op.invalid(`its output has the zero point ${unary.output.zeroPoint}, but must have ${lowestOf(elementType)}`);
  }
  // From a scale of 8 on, every input saturates.
  const { multiplier, shift } = scalingOf(op, Math.min(scale, 8) * BYTE_ARGUMENT_ONE);
  const radius = scale >= 8 ? 0 : shift < 0 ? INT32_MAX : (15 * BYTE_ARGUMENT_ONE) >> shift;
  const { wasm } = op.runtime;
  return mapStep(op, unary, (output, input, count) =>
    wasm.squashBytes(squash, elementType, output, input, count, zeroPoint, radius, multiplier, shift),
  );
}

/** Here the factor is `multiplier / 2^shift`. */
function tableScaling(op: Preparation, scale: number, squash: Squash): Scaling {
  if (isNearPowerOfHalf(scale, 12)) return { multiplier: 3, shift: 0 };
  if (squash === Squash.Tanh && isNearPowerOfHalf(scale, 11)) return { multiplier: 6, shift: 0 };
  let factor = scale * TABLE_ARGUMENT_ONE;
  let shift = 0;
  for (; factor <= 32767 / 2 && shift <= 30; shift++) factor *= 2;
  if (factor < 1 || factor >= 32768) op.unsupported(`the int16 input scale ${scale}`);
  return { multiplier: Math.trunc(factor), shift };
}

function wordStep(op: Preparation, unary: Unary, squash: Squash): Step {
  checkSymmetric(op, unary.input);
  checkOutputQuantization(op, unary.output, 32768, 0);
  const { multiplier, shift } = tableScaling(op, unary.input.scale, squash);
  const { wasm } = op.runtime;
  return mapStep(op, unary, (output, input, count) =>
    wasm.squashByTable(squash, output, input, count, multiplier, shift),
  );
}

function prepareSquash(op: Preparation, squash: Squash, ofFloats: FloatFunction): Step {
  const unary = unaryOperands(op);
  if (unary.input.type === "float32") return floatStep(op, unary, ofFloats);
  op.checkQuantized(unary.input, unary.output);
  return unary.input.type === "int16" ? wordStep(op, unary, squash) : byteStep(op, unary, squash);
}

export const squashOperators: readonly Operator[] = [
  {
    name: "LOGISTIC",
    types: ["int8", "uint8", "int16", "float32"],
    prepare: (op) => prepareSquash(op, Squash.Sigmoid, FloatFunction.Sigmoid),
  },
  {
    name: "TANH",
    types: ["int8", "int16", "float32"],
    prepare: (op) => prepareSquash(op, Squash.Tanh, FloatFunction.Tanh),
  },
];
