import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkElement, checkFloat, checkPositive, checkShift } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";

type Requantize<Out, In> = (
  p_out: Out,
  p_inp: In,
  inp_zero_bias: number,
  out_zero_bias: number,
  out_shift: number,
  out_multiplier: number,
  num_elm: number,
) => Status;

/** Conversions between real and quantized values. Each array has `num_elm` elements. */
export interface ConversionKernels {
  /**
   * `round(x / out_scale) + out_zero_bias`, saturated: a float32 division, with ties away from zero.
   * `out_scale` is finite and not 0; `out_zero_bias` is in -128..127.
   */
  xa_nn_elm_quantize_f32_asym8s: (
    p_out: Int8Array,
    p_inp: Float32Array,
    out_scale: number,
    out_zero_bias: number,
    num_elm: number,
  ) => Status;
  /** `(x - inp_zero_bias) * inp_scale`, rounded once to float32. `inp_zero_bias` is the zero point, in -128..127. */
  xa_nn_elm_dequantize_asym8s_f32: (
    p_out: Float32Array,
    p_inp: Int8Array,
    inp_zero_bias: number,
    inp_scale: number,
    num_elm: number,
  ) => Status;
  /**
   * `(x - inp_zero_bias) * out_multiplier * 2^(out_shift - 31) + out_zero_bias`, rounded and saturated. Both zero
   * biases are zero points, in -128..127. The shift, in -31..31, comes before the multiplier, which is above 0.
   */
  xa_nn_elm_requantize_asym8s_asym8s: Requantize<Int8Array, Int8Array>;
  /** As {@link xa_nn_elm_requantize_asym8s_asym8s}, from 16 bits: `inp_zero_bias` is in -32768..32767. */
  xa_nn_elm_requantize_asym16s_asym8s: Requantize<Int8Array, Int16Array>;
  /** As {@link xa_nn_elm_requantize_asym8s_asym8s}, to 32 bits: `out_zero_bias` is any 32-bit integer. */
  xa_nn_elm_requantize_asym8s_asym32s: Requantize<Int32Array, Int8Array>;
  /** As {@link xa_nn_elm_requantize_asym8s_asym8s}, from 16 to 32 bits, with each zero bias in its type's range. */
  xa_nn_elm_requantize_asym16s_asym32s: Requantize<Int32Array, Int16Array>;
}

function requantize<Out extends TypedArray, In extends TypedArray>(
  call: Call,
  outputArray: ArrayType<Out>,
  inputArray: ArrayType<In>,
): Body<Requantize<Out, In>> {
  const outputType = elementTypeOf(outputArray);
  const inputType = elementTypeOf(inputArray);
  return (p_out, p_inp, inp_zero_bias, out_zero_bias, out_shift, out_multiplier, num_elm) => {
    checkElement("inp_zero_bias", inp_zero_bias, inputType);
    checkElement("out_zero_bias", out_zero_bias, outputType);
    checkShift("out_shift", out_shift);
    checkPositive("out_multiplier", out_multiplier);
    checkPositive("num_elm", num_elm);
    call.wasm.requantizeElements(
      outputType,
      call.output("p_out", p_out, outputArray, num_elm),
      inputType,
      call.input("p_inp", p_inp, inputArray, num_elm),
      num_elm,
      inp_zero_bias,
      out_multiplier,
      out_shift,
      out_zero_bias,
    );
  };
}

export function conversionKernels(call: Call): Bodies<ConversionKernels> {
  return {
    xa_nn_elm_quantize_f32_asym8s(p_out, p_inp, out_scale, out_zero_bias, num_elm) {
      checkFloat("out_scale", out_scale);
      const scale = Math.fround(out_scale);
      if (scale === 0 || !Number.isFinite(scale)) refuse("out_scale", out_scale, "be a finite float32 other than 0");
      checkElement("out_zero_bias", out_zero_bias, ElementType.Int8);
      checkPositive("num_elm", num_elm);
      const output = call.output("p_out", p_out, Int8Array, num_elm);
      const input = call.input("p_inp", p_inp, Float32Array, num_elm);
      call.wasm.quantizeElements(ElementType.Int8, output, input, num_elm, scale, out_zero_bias);
    },
    xa_nn_elm_dequantize_asym8s_f32(p_out, p_inp, inp_zero_bias, inp_scale, num_elm) {
      checkElement("inp_zero_bias", inp_zero_bias, ElementType.Int8);
      checkFloat("inp_scale", inp_scale);
      checkPositive("num_elm", num_elm);
      const output = call.output("p_out", p_out, Float32Array, num_elm);
      const input = call.input("p_inp", p_inp, Int8Array, num_elm);
      call.wasm.dequantizeElements(ElementType.Int8, output, input, num_elm, inp_scale, inp_zero_bias);
    },
    xa_nn_elm_requantize_asym8s_asym8s: requantize(call, Int8Array, Int8Array),
    xa_nn_elm_requantize_asym16s_asym8s: requantize(call, Int8Array, Int16Array),
    xa_nn_elm_requantize_asym8s_asym32s: requantize(call, Int32Array, Int8Array),
    xa_nn_elm_requantize_asym16s_asym32s: requantize(call, Int32Array, Int16Array),
  };
}
