import { refuse } from "../../runtime/errors.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import { elementCount } from "../shape.js";
import type { Bodies, Body, Status } from "../types.js";
import { prepareCopy } from "./copy.js";
import { depthToSpace, inverse } from "./moves.js";

type DepthSpace = (
  p_out: Int8Array,
  p_inp: Int8Array,
  input_height: number,
  input_width: number,
  input_channels: number,
  block_size: number,
  out_height: number,
  out_width: number,
  out_channels: number,
  inp_data_format: number,
  out_data_format: number,
) => Status;

/** Trading channels for pixels. */
export interface DepthSpaceKernels {
  /**
   * With `K = block_size`, turns a cube `H x W x C*K*K` into one of `H*K x W*K x C`:
   * `out(h*K + i, w*K + j, c) = inp(h, w, (i*K + j)*C + c)`. Both formats must be 0 (DWH, or NHWC).
   */
  xa_nn_depth_to_space_8_8: DepthSpace;
  /**
   * With `K = block_size`, turns a cube `H*K x W*K x C` into one of `H x W x C*K*K`:
   * `out(h, w, (i*K + j)*C + c) = inp(h*K + i, w*K + j, c)`. Both formats must be 0 (DWH, or NHWC).
   */
  xa_nn_space_to_depth_8_8: DepthSpace;
}

/** Checks that one size is `factor` times the other. `isOutputLarger` says which. */
function checkScaled(size: string, input: number, output: number, factor: number, isOutputLarger: boolean): void {
  checkPositive(`input_${size}`, input);
  checkPositive(`out_${size}`, output);
  if (isOutputLarger ? output === input * factor : input === output * factor) return;
  const operation = `${isOutputLarger ? "times" : "divided by"} block_size${size === "channels" ? " squared" : ""}`;
  refuse(`out_${size}`, output, `be input_${size} (${input}) ${operation} (${factor})`);
}

function depthSpace(call: Call, toSpace: boolean): Body<DepthSpace> {
  return (
    p_out,
    p_inp,
    input_height,
    input_width,
    input_channels,
    block_size,
    out_height,
    out_width,
    out_channels,
    inp_data_format,
    out_data_format,
  ) => {
    checkPositive("block_size", block_size);
    checkScaled("height", input_height, out_height, block_size, toSpace);
    checkScaled("width", input_width, out_width, block_size, toSpace);
    checkScaled("channels", input_channels, out_channels, block_size ** 2, !toSpace);
    if (inp_data_format !== 0) refuse("inp_data_format", inp_data_format, "be 0 (DWH)");
    if (out_data_format !== 0) refuse("out_data_format", out_data_format, "be 0 (DWH)");
    const deep = toSpace ? [1, input_height, input_width, input_channels] : [1, out_height, out_width, out_channels];
    const output = call.output("p_out", p_out, Int8Array, elementCount(deep));
    const input = call.input("p_inp", p_inp, Int8Array, elementCount(deep));
    const move = depthToSpace(deep, block_size);
    prepareCopy(call, 1, [toSpace ? move : inverse(move)])(output, input);
  };
}

export function depthSpaceKernels(call: Call): Bodies<DepthSpaceKernels> {
  return { xa_nn_depth_to_space_8_8: depthSpace(call, true), xa_nn_space_to_depth_8_8: depthSpace(call, false) };
}
