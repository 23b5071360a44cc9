import { FloatFunction } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";

type OfFloats = (p_out: Float32Array, p_inp: Float32Array, num_elm: number) => Status;

/** Functions of one float. Both arrays have `num_elm` elements, and `p_out` may be `p_inp`. */
export interface FloatFunctionKernels {
  /** Rounds each of `num_elm` floats down to an integer. `p_out` may be `p_inp`. */
  xa_nn_elm_floor_f32_f32: OfFloats;
  /** Rounds each of `num_elm` floats up to an integer. `p_out` may be `p_inp`. */
  xa_nn_elm_ceil_f32_f32: OfFloats;
  /** Rounds each of `num_elm` floats to the nearest integer, with **ties to even**. `p_out` may be `p_inp`. */
  xa_nn_elm_round_f32_f32: OfFloats;
  /** The magnitude of each of `num_elm` floats. `p_out` may be `p_inp`. */
  xa_nn_elm_abs_f32_f32: OfFloats;
  /** Flips the sign of each of `num_elm` floats, zeros included. `p_out` may be `p_inp`. */
  xa_nn_elm_neg_f32_f32: OfFloats;
  /** `x * x` of `num_elm` floats, correctly rounded. `p_out` may be `p_inp`. */
  xa_nn_elm_square_f32_f32: OfFloats;
  /** The square root of `num_elm` floats, correctly rounded; NaN below 0. `p_out` may be `p_inp`. */
  xa_nn_elm_sqrt_f32_f32: OfFloats;
  /** `1 / sqrt(x)` of `num_elm` floats, each step correctly rounded; NaN below 0. `p_out` may be `p_inp`. */
  xa_nn_elm_rsqrt_f32_f32: OfFloats;
  /** The sine of `num_elm` angles in radians, of any size, within one unit in the last place. `p_out` may be `p_inp`. */
  xa_nn_elm_sine_f32_f32: OfFloats;
  /** As {@link xa_nn_elm_sine_f32_f32}, for the cosine. */
  xa_nn_elm_cosine_f32_f32: OfFloats;
  /**
   * The natural logarithm of `num_elm` floats, within 2 units in the last place; -Infinity at 0 and NaN below.
   * `p_out` may be `p_inp`.
   */
  xa_nn_elm_logn_f32_f32: OfFloats;
}

function ofFloats(call: Call, kind: FloatFunction): Body<OfFloats> {
  return (p_out, p_inp, num_elm) => {
    checkPositive("num_elm", num_elm);
    const output = call.output("p_out", p_out, Float32Array, num_elm);
    call.wasm.mapFloats(kind, output, call.inPlaceInput("p_inp", p_inp, Float32Array, num_elm), num_elm);
  };
}

export function floatFunctionKernels(call: Call): Bodies<FloatFunctionKernels> {
  return {
    xa_nn_elm_floor_f32_f32: ofFloats(call, FloatFunction.Floor),
    xa_nn_elm_ceil_f32_f32: ofFloats(call, FloatFunction.Ceil),
    xa_nn_elm_round_f32_f32: ofFloats(call, FloatFunction.Round),
    xa_nn_elm_abs_f32_f32: ofFloats(call, FloatFunction.Abs),
    xa_nn_elm_neg_f32_f32: ofFloats(call, FloatFunction.Negate),
    xa_nn_elm_square_f32_f32: ofFloats(call, FloatFunction.Square),
    xa_nn_elm_sqrt_f32_f32: ofFloats(call, FloatFunction.Sqrt),
    xa_nn_elm_rsqrt_f32_f32: ofFloats(call, FloatFunction.InverseSqrt),
    xa_nn_elm_sine_f32_f32: ofFloats(call, FloatFunction.Sine),
    xa_nn_elm_cosine_f32_f32: ofFloats(call, FloatFunction.Cosine),
    xa_nn_elm_logn_f32_f32: ofFloats(call, FloatFunction.Log),
  };
}
