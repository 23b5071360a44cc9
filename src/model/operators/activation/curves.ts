// The other functions of one value. Those that have an int8 form look it up in a table.

import { FloatFunction } from "../../../runtime/generated/abi.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { roundAway, scalingOf, type Scaling } from "../quantization.js";
import { expOfNegative } from "./portable-math.js";
import { floatStep, mapStep, tableStep, unaryOperands, type Unary } from "./unary.js";

const { fround } = Math;

/** The int8 inverse square root passes through an integer with this many fraction bits. */
const ROOT_FRACTION_BITS = 20;

function curve(name: string, ofFloats: FloatFunction, byteStep?: (op: Preparation, unary: Unary) => Step): Operator {
  return {
    name,
    types: byteStep ? ["int8", "float32"] : ["float32"],
    prepare(op) {
      const unary = unaryOperands(op);
      op.checkQuantized(unary.input, unary.output);
      return byteStep && unary.input.type === "int8" ? byteStep(op, unary) : floatStep(op, unary, ofFloats);
    },
  };
}

function scalingInQ15(op: Preparation, factor: number): Scaling {
  const { multiplier, shift } = scalingOf(op, fround(factor));
  if (shift < -15) op.unsupported(`the factor ${factor} of its scales, which is below 2^-16,`);
  return { multiplier: Math.min(Math.round(multiplier / 65536), 32767), shift };
}

function hardSwishStep(op: Preparation, unary: Unary): Step {
  const { input, output } = unary;
  const fineScale = fround(input.scale / 128);
  const gate = scalingInQ15(op, fineScale / (3 / 32768));
  const { multiplier, shift } = scalingInQ15(op, fineScale / output.scale);
  if (shift > 0) op.invalid(`its input's scale ${input.scale} must be below 128 times its output's, ${output.scale}`);
  const { wasm } = op.runtime;
  return mapStep(op, unary, (to, from, count) =>
    wasm.hardSwishBytes(
      to,
      from,
      count,
      input.zeroPoint,
      gate.multiplier,
      gate.shift,
      multiplier,
      shift,
      output.zeroPoint,
    ),
  );
}

function eluStep(op: Preparation, unary: Unary): Step {
  const inverseScale = fround(1 / unary.output.scale);
  return tableStep(op, unary, (value) => {
    const x = fround(unary.input.scale * value);
    return roundAway(fround((x < 0 ? fround(expOfNegative(x) - 1) : x) * inverseScale));
  });
}

function inverseSquareRootStep(op: Preparation, unary: Unary): Step {
  const { input, output } = unary;
  const factor = 1 / fround(fround(Math.sqrt(input.scale)) * output.scale);
  const scaling = scalingOf(op, factor);
  const shift = scaling.shift - ROOT_FRACTION_BITS;
  if (shift < -31) op.unsupported(`the factor ${factor} of its scales, which is below 2^-12,`);
  const { wasm } = op.runtime;
  const lookUp = tableStep(op, unary, (value) =>
    value > 0 ? wasm.scaledInverseSquareRoot(value, scaling.multiplier, shift) : Infinity,
  );
  return () => {
    if (wasm.hasByteBelow(input.address, input.count, input.zeroPoint)) {
      op.badData(`its input has a value below the zero point ${input.zeroPoint}, which has no square root`);
    }
    lookUp();
  };
}

export const curveOperators: readonly Operator[] = [
  curve("HARD_SWISH", FloatFunction.HardSwish, hardSwishStep),
  curve("ELU", FloatFunction.Elu, eluStep),
  curve("RSQRT", FloatFunction.InverseSqrt, inverseSquareRootStep),
  curve("SQRT", FloatFunction.Sqrt),
  curve("SQUARE", FloatFunction.Square),
  curve("EXP", FloatFunction.Exp),
  curve("LOG", FloatFunction.Log),
  curve("SIN", FloatFunction.Sine),
  curve("COS", FloatFunction.Cosine),
  curve("NEG", FloatFunction.Negate),
  curve("FLOOR", FloatFunction.Floor),
  curve("CEIL", FloatFunction.Ceil),
  curve("ROUND", FloatFunction.RoundToPlusZero),
];
