import { ElementType, ElementwiseOperator } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import type { Bodies, Body, IntegerList, Status } from "../types.js";
import { BinaryCall } from "./binary-call.js";
import { createOperation } from "./operation.js";

type Dense = (p_out: Int8Array, p_in1: Int8Array, p_in2: Int8Array, num_element: number) => Status;

type Strided = (
  p_out: Int8Array,
  out_extents: IntegerList,
  p_in1: Int8Array,
  in1_strides: IntegerList,
  p_in2: Int8Array,
  in2_strides: IntegerList,
) => Status;

/** The lesser or greater of two signed bytes. `p_out` may be the same array as an input that is laid out like it. */
export interface MinMaxKernels {
  /** The lesser of each of `num_element` pairs. `p_out` may be the same array as an input. */
  xa_nn_elm_min_8x8_8: Dense;
  /** The greater of each of `num_element` pairs. `p_out` may be the same array as an input. */
  xa_nn_elm_max_8x8_8: Dense;
  /**
   * The minimum of strided inputs. The output is dense, with the 4 dimensions of `out_extents`, outermost first. Its
   * element `(i0, i1, i2, i3)` reads an input at `i0 * strides[0] + ... + i3 * strides[3]`. Strides are not negative,
   * and 0 repeats.
   */
  xa_nn_elm_min_4D_Bcast_8x8_8: Strided;
  /** The maximum, with extents and strides as in {@link xa_nn_elm_min_4D_Bcast_8x8_8}. */
  xa_nn_elm_max_4D_Bcast_8x8_8: Strided;
  /** As {@link xa_nn_elm_min_4D_Bcast_8x8_8}, with 8 extents and 8 strides for each input. */
  xa_nn_elm_min_8D_Bcast_8x8_8: Strided;
  /** As {@link xa_nn_elm_max_4D_Bcast_8x8_8}, with 8 extents and 8 strides for each input. */
  xa_nn_elm_max_8D_Bcast_8x8_8: Strided;
}

export function minMaxKernels(call: Call): Bodies<MinMaxKernels> {
  const [minimum, maximum] = [ElementwiseOperator.Minimum, ElementwiseOperator.Maximum].map(
    (operator) =>
      new BinaryCall(call, Int8Array, createOperation(operator, ElementType.Int8), ["p_in1", "p_in2", "num_element"]),
  );
  const strided =
    (kernel: typeof minimum, rank: number): Body<Strided> =>
    (p_out, out_extents, p_in1, in1_strides, p_in2, in2_strides) =>
      kernel.strided(
        p_out,
        call.integers("out_extents", out_extents, rank, 1),
        p_in1,
        call.integers("in1_strides", in1_strides, rank, 0),
        p_in2,
        call.integers("in2_strides", in2_strides, rank, 0),
      );
  return {
    xa_nn_elm_min_8x8_8: (p_out, p_in1, p_in2, num_element) => minimum.dense(p_out, p_in1, p_in2, num_element),
    xa_nn_elm_max_8x8_8: (p_out, p_in1, p_in2, num_element) => maximum.dense(p_out, p_in1, p_in2, num_element),
    xa_nn_elm_min_4D_Bcast_8x8_8: strided(minimum, 4),
    xa_nn_elm_max_4D_Bcast_8x8_8: strided(maximum, 4),
    xa_nn_elm_min_8D_Bcast_8x8_8: strided(minimum, 8),
    xa_nn_elm_max_8D_Bcast_8x8_8: strided(maximum, 8),
  };
}
