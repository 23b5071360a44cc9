// Functions of one float, element by element.

import { floatExp, floatExpm1, floatLog, floatSigmoid, floatTanh } from "../arithmetic/float-functions";
import { clamp, storeBytes } from "../arithmetic/lanes";
import { floatSine } from "../arithmetic/sine";

export const enum FloatFunction {
  Sigmoid,
  Tanh,
  Exp,
  Log,
  Sine,
  Cosine,
  Elu,
  HardSwish,
  /** These two keep the sign of a zero, as TFLM's operators do. */
  Relu,
  Relu6,
  Sqrt,
  InverseSqrt,
  Square,
  Abs,
  Negate,
  Floor,
  Ceil,
  /** Ties go to even. */
  Round,
  /** Likewise, but -0.5..0 rounds to +0, as in TFLM's operator. */
  RoundToPlusZero,
}


@inline
function evaluate(kind: FloatFunction, x: v128): v128 {
  const zero = f32x4.splat(0);
  const six = f32x4.splat(6);
  if (kind == FloatFunction.Sigmoid) return floatSigmoid(x);
  if (kind == FloatFunction.Tanh) return floatTanh(x);
  if (kind == FloatFunction.Exp) return floatExp(x);
  if (kind == FloatFunction.Log) return floatLog(x);
  if (kind == FloatFunction.Sine) return floatSine(x, 0);
  if (kind == FloatFunction.Cosine) return floatSine(x, 0.5);
  if (kind == FloatFunction.Elu) return v128.bitselect(floatExpm1(x), x, f32x4.lt(x, zero));
  if (kind == FloatFunction.HardSwish) {
    return f32x4.div(f32x4.mul(x, clamp<f32>(f32x4.add(x, f32x4.splat(3)), zero, six)), six);
  }
  if (kind == FloatFunction.Relu) return f32x4.pmax(x, zero);
  if (kind == FloatFunction.Relu6) return clamp<f32>(x, zero, six);
  if (kind == FloatFunction.Sqrt) return f32x4.sqrt(x);
  if (kind == FloatFunction.InverseSqrt) return f32x4.div(f32x4.splat(1), f32x4.sqrt(x));
  if (kind == FloatFunction.Square) return f32x4.mul(x, x);
  if (kind == FloatFunction.Abs) return f32x4.abs(x);
  if (kind == FloatFunction.Negate) return f32x4.neg(x);
  if (kind == FloatFunction.Floor) return f32x4.floor(x);
  if (kind == FloatFunction.Ceil) return f32x4.ceil(x);
  if (kind == FloatFunction.Round) return f32x4.nearest(x);
  return v128.bitselect(x, f32x4.add(f32x4.nearest(x), zero), f32x4.eq(x, zero));
}

/** Stores the results before byte `last`, and returns the vector there, which may be partial. */
@inline
function mapUpTo(kind: FloatFunction, output: usize, input: usize, last: usize): v128 {
  let offset: usize = 0;
  while (true) {
    const results = evaluate(kind, v128.load(input + offset));
    if (offset == last) return results;
    v128.store(output + offset, results);
    offset += 16;
  }
}

/** Gives each function a loop of its own, in which `kind` is a constant. */
function mapAllButLast(kind: FloatFunction, output: usize, input: usize, last: usize): v128 {
  switch (kind) {
    case FloatFunction.Sigmoid:
      return mapUpTo(FloatFunction.Sigmoid, output, input, last);
    case FloatFunction.Tanh:
      return mapUpTo(FloatFunction.Tanh, output, input, last);
    case FloatFunction.Exp:
      return mapUpTo(FloatFunction.Exp, output, input, last);
    case FloatFunction.Log:
      return mapUpTo(FloatFunction.Log, output, input, last);
    case FloatFunction.Sine:
      return mapUpTo(FloatFunction.Sine, output, input, last);
    case FloatFunction.Cosine:
      return mapUpTo(FloatFunction.Cosine, output, input, last);
    case FloatFunction.Elu:
      return mapUpTo(FloatFunction.Elu, output, input, last);
    case FloatFunction.HardSwish:
      return mapUpTo(FloatFunction.HardSwish, output, input, last);
    case FloatFunction.Relu:
      return mapUpTo(FloatFunction.Relu, output, input, last);
    case FloatFunction.Relu6:
      return mapUpTo(FloatFunction.Relu6, output, input, last);
    case FloatFunction.Sqrt:
      return mapUpTo(FloatFunction.Sqrt, output, input, last);
    case FloatFunction.InverseSqrt:
      return mapUpTo(FloatFunction.InverseSqrt, output, input, last);
    case FloatFunction.Square:
      return mapUpTo(FloatFunction.Square, output, input, last);
    case FloatFunction.Abs:
      return mapUpTo(FloatFunction.Abs, output, input, last);
    case FloatFunction.Negate:
      return mapUpTo(FloatFunction.Negate, output, input, last);
    case FloatFunction.Floor:
      return mapUpTo(FloatFunction.Floor, output, input, last);
    case FloatFunction.Ceil:
      return mapUpTo(FloatFunction.Ceil, output, input, last);
    case FloatFunction.Round:
      return mapUpTo(FloatFunction.Round, output, input, last);
    default:
      return mapUpTo(FloatFunction.RoundToPlusZero, output, input, last);
  }
}

/** Applies a function to `count` floats, perhaps in place. */
export function mapFloats(kind: FloatFunction, output: usize, input: usize, count: i32): void {
  const last = ((count - 1) & -4) << 2;
  storeBytes(output + last, mapAllButLast(kind, output, input, last), (count << 2) - last);
}
