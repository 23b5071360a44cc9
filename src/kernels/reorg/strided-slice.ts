import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { INT32_MAX, checkInteger, checkPositive } from "../checks.js";
import { elementCount } from "../shape.js";
import type { Bodies, Status } from "../types.js";
import { prepareCopy } from "./copy.js";
import { sliceLength, slicing } from "./moves.js";

/** Slicing with steps. */
export interface StridedSliceKernels {
  /**
   * Slices a row-major tensor `[1, dims_1, dims_2, dims_3, dims_4]` into a dense output. Dimension `d` takes `start_d`,
   * `start_d + stride_d`, ... up to but not including `stop_d`. Indices never wrap: they are in `0..dims_d` for a
   * positive stride and in `-1..dims_d - 1` for a negative one, so a stop of -1 means "down to 0". No stride is 0, and
   * `(start_0, stop_0, stride_0)` is `(0, 1, 1)`.
   */
  xa_nn_strided_slice_int16: (
    p_out: Int16Array,
    p_inp: Int16Array,
    start_0: number,
    stop_0: number,
    start_1: number,
    stop_1: number,
    start_2: number,
    stop_2: number,
    start_3: number,
    stop_3: number,
    start_4: number,
    stop_4: number,
    stride_0: number,
    stride_1: number,
    stride_2: number,
    stride_3: number,
    stride_4: number,
    dims_1: number,
    dims_2: number,
    dims_3: number,
    dims_4: number,
  ) => Status;
}

/** The number of indices that dimension `d` takes. */
function checkRange(d: number, start: number, stop: number, stride: number, size: number): number {
  checkPositive(`dims_${d}`, size);
  checkInteger(`stride_${d}`, stride, -INT32_MAX - 1, INT32_MAX);
  if (stride === 0) refuse(`stride_${d}`, stride, "not be 0");
  const lowest = stride > 0 ? 0 : -1;
  checkInteger(`start_${d}`, start, lowest, lowest + size);
  checkInteger(`stop_${d}`, stop, lowest, lowest + size);
  return sliceLength(start, stop, stride);
}

export function stridedSliceKernels(call: Call): Bodies<StridedSliceKernels> {
  return {
    xa_nn_strided_slice_int16(
      p_out,
      p_inp,
      start_0,
      stop_0,
      start_1,
      stop_1,
      start_2,
      stop_2,
      start_3,
      stop_3,
      start_4,
      stop_4,
      stride_0,
      stride_1,
      stride_2,
      stride_3,
      stride_4,
      dims_1,
      dims_2,
      dims_3,
      dims_4,
    ) {
      if (start_0 !== 0) refuse("start_0", start_0, "be 0");
      if (stop_0 !== 1) refuse("stop_0", stop_0, "be 1");
      if (stride_0 !== 1) refuse("stride_0", stride_0, "be 1");
      const starts = [start_1, start_2, start_3, start_4];
      const stops = [stop_1, stop_2, stop_3, stop_4];
      const strides = [stride_1, stride_2, stride_3, stride_4];
      const inputShape = [dims_1, dims_2, dims_3, dims_4];
      const outputShape = inputShape.map((size, i) => checkRange(i + 1, starts[i], stops[i], strides[i], size));
      const output = call.output("p_out", p_out, Int16Array, elementCount(outputShape));
      const input = call.input("p_inp", p_inp, Int16Array, elementCount(inputShape));
      call.strictAlignment("p_out", p_out, 16);
      call.strictAlignment("p_inp", p_inp, 16);
      prepareCopy(call, 2, [slicing(outputShape, inputShape, starts, strides)])(output, input);
    },
  };
}
