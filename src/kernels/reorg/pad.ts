import { elementTypeOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { storeIntegers } from "../../runtime/space.js";
import type { Call } from "../call.js";
import { checkElement, checkInteger } from "../checks.js";
import { elementCount } from "../shape.js";
import type { Bodies, Body, IntegerList, Status } from "../types.js";
import { preparePad } from "./padding.js";

type Pad<Elements> = (
  p_out: Elements,
  p_out_shape: IntegerList,
  p_inp: Elements,
  p_inp_shape: IntegerList,
  p_pad_values: IntegerList,
  p_pad_shape: IntegerList,
  num_out_dims: number,
  num_inp_dims: number,
  num_pad_dims: number,
  pad_value: number,
) => Status;

/** Padding with a constant. */
export interface PadKernels {
  /**
   * Surrounds a row-major tensor of 1 to 4 dimensions with `pad_value`, in -128..127. `p_pad_values` holds a pair
   * (before, after) for each dimension, and `p_pad_shape` is the shape of that list, normally `[num_inp_dims, 2]`.
   * Each output dimension is before + input + after.
   */
  xa_nn_pad_8_8: Pad<Int8Array>;
  /** As {@link xa_nn_pad_8_8}, for 16-bit elements: `pad_value` is in -32768..32767. */
  xa_nn_pad_16_16: Pad<Int16Array>;
}

function pad<Elements extends TypedArray>(call: Call, type: ArrayType<Elements>): Body<Pad<Elements>> {
  return (
    p_out,
    p_out_shape,
    p_inp,
    p_inp_shape,
    p_pad_values,
    p_pad_shape,
    num_out_dims,
    num_inp_dims,
    num_pad_dims,
    pad_value,
  ) => {
    checkInteger("num_inp_dims", num_inp_dims, 1, 4);
    if (num_out_dims !== num_inp_dims) refuse("num_out_dims", num_out_dims, `equal num_inp_dims (${num_inp_dims})`);
    checkInteger("num_pad_dims", num_pad_dims, 1, 4);
    checkElement("pad_value", pad_value, elementTypeOf(type));
    const outputShape = call.integers("p_out_shape", p_out_shape, num_out_dims, 1);
    const inputShape = call.integers("p_inp_shape", p_inp_shape, num_inp_dims, 1);
    const pads = call.integers("p_pad_values", p_pad_values, 2 * num_inp_dims, 0);
    call.integers("p_pad_shape", p_pad_shape, num_pad_dims, 1);
    const padded = inputShape.map((size, axis) => pads[2 * axis] + size + pads[2 * axis + 1]);
    if (padded.some((size, axis) => size !== outputShape[axis])) {
      refuse("p_out_shape", outputShape, `be p_inp_shape with p_pad_values added, [${padded.join(", ")}]`);
    }
    const output = call.output("p_out", p_out, type, elementCount(outputShape));
    const input = call.input("p_inp", p_inp, type, elementCount(inputShape));
    const before = inputShape.map((_, axis) => pads[2 * axis]);
    const run = preparePad(call, type.BYTES_PER_ELEMENT, outputShape, inputShape, before);
    run(output, input, storeIntegers(call, [pad_value]));
  };
}

export function padKernels(call: Call): Bodies<PadKernels> {
  return { xa_nn_pad_8_8: pad(call, Int8Array), xa_nn_pad_16_16: pad(call, Int16Array) };
}
