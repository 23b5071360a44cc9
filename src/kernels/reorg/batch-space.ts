import { refuse } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import { storeIntegers } from "../../runtime/space.js";
import type { Call } from "../call.js";
import { checkElement, checkInteger } from "../checks.js";
import { elementCount } from "../shape.js";
import type { Bodies, IntegerList, Status } from "../types.js";
import { prepareCopy } from "./copy.js";
import { batchToSpace, withWidth } from "./moves.js";
import { prepareSpaceToBatch } from "./padding.js";

/** Trading batches for pixels. */
export interface BatchSpaceKernels {
  /**
   * Interleaves the batches of an NHWC tensor. With the block `[BH, BW]`, the crops `[top, bottom, left, right]` and
   * `N` output batches, input `((i*BW + j)*N + n, h, w, c)` goes to `(n, h*BH + i - top, w*BW + j - left, c)`, if the
   * output has that place. An input `[N, H, C]` counts as `[N, H, 1, C]`, with the block `[BH]` and the crops
   * `[top, bottom]`. `num_inp_dims` is 3 or 4; `num_out_dims` is always 4.
   */
  xa_nn_batch_to_space_nd_8_8: (
    p_out: Int8Array,
    p_out_shape: IntegerList,
    p_inp: Int8Array,
    p_inp_shape: IntegerList,
    p_block_sizes: IntegerList,
    p_crop_sizes: IntegerList,
    num_out_dims: number,
    num_inp_dims: number,
  ) => Status;
  /**
   * Splits an NHWC tensor into batches. With the block `[BH, BW]`, the pads `[top, bottom, left, right]` and `N` input
   * batches, output `((i*BW + j)*N + n, h, w, c)` is input `(n, h*BH + i - top, w*BW + j - left, c)`, or `pad_value`
   * (-128..127) outside the input. Both tensors have 4 dimensions, or both are `[N, H, C]`, with the block `[BH]` and
   * the pads `[top, bottom]`.
   */
  xa_nn_space_to_batch_nd_8_8: (
    p_out: Int8Array,
    p_out_shape: IntegerList,
    p_inp: Int8Array,
    p_inp_shape: IntegerList,
    p_block_sizes: IntegerList,
    p_pad_sizes: IntegerList,
    num_out_dims: number,
    num_inp_dims: number,
    pad_value: number,
  ) => Status;
}

/** The block, and the margins on top and on the left, of an input with `rank` dimensions. */
function readBlock(
  call: Call,
  rank: number,
  p_block_sizes: IntegerList,
  marginsName: string,
  margins: IntegerList,
): { block: number[]; before: number[] } {
  const [blockHeight, blockWidth = 1] = call.integers("p_block_sizes", p_block_sizes, rank - 2, 1);
  const [top, , left = 0] = call.integers(marginsName, margins, 2 * (rank - 2), 0);
  return { block: [blockHeight, blockWidth], before: [top, left] };
}

function checkOutputShape(outputShape: number[], inputShape: number[], blockCount: number, toSpace: boolean): void {
  const [batchShape, spaceShape] = toSpace ? [inputShape, outputShape] : [outputShape, inputShape];
  if (batchShape[0] !== spaceShape[0] * blockCount) {
    const operation = toSpace ? "divided by" : "times";
    const rule = `be p_inp_shape[0] (${inputShape[0]}) ${operation} the product of p_block_sizes (${blockCount})`;
    refuse("p_out_shape[0]", outputShape[0], rule);
  }
  if (outputShape.at(-1) !== inputShape.at(-1)) {
    refuse("p_out_shape", outputShape, `end in the depth of p_inp_shape (${inputShape.at(-1)})`);
  }
}

export function batchSpaceKernels(call: Call): Bodies<BatchSpaceKernels> {
  return {
    xa_nn_batch_to_space_nd_8_8(
      p_out,
      p_out_shape,
      p_inp,
      p_inp_shape,
      p_block_sizes,
      p_crop_sizes,
      num_out_dims,
      num_inp_dims,
    ) {
      checkInteger("num_inp_dims", num_inp_dims, 3, 4);
      if (num_out_dims !== 4) refuse("num_out_dims", num_out_dims, "be 4");
      const outputShape = call.integers("p_out_shape", p_out_shape, num_out_dims, 1);
      const inputShape = call.integers("p_inp_shape", p_inp_shape, num_inp_dims, 1);
      const { block, before } = readBlock(call, num_inp_dims, p_block_sizes, "p_crop_sizes", p_crop_sizes);
      checkOutputShape(outputShape, inputShape, elementCount(block), true);
      // An output that is larger than the cropped input keeps its other elements.
      const output = call.updatedOutput("p_out", p_out, Int8Array, elementCount(outputShape));
      const input = call.input("p_inp", p_inp, Int8Array, elementCount(inputShape));
      prepareCopy(call, 1, batchToSpace(outputShape, withWidth(inputShape), block, before))(output, input);
    },
    xa_nn_space_to_batch_nd_8_8(
      p_out,
      p_out_shape,
      p_inp,
      p_inp_shape,
      p_block_sizes,
      p_pad_sizes,
      num_out_dims,
      num_inp_dims,
      pad_value,
    ) {
      checkInteger("num_inp_dims", num_inp_dims, 3, 4);
      if (num_out_dims !== num_inp_dims) refuse("num_out_dims", num_out_dims, `equal num_inp_dims (${num_inp_dims})`);
      checkElement("pad_value", pad_value, ElementType.Int8);
      const outputShape = call.integers("p_out_shape", p_out_shape, num_out_dims, 1);
      const inputShape = call.integers("p_inp_shape", p_inp_shape, num_inp_dims, 1);
      const { block, before } = readBlock(call, num_inp_dims, p_block_sizes, "p_pad_sizes", p_pad_sizes);
      checkOutputShape(outputShape, inputShape, elementCount(block), false);
      const output = call.output("p_out", p_out, Int8Array, elementCount(outputShape));
      const input = call.input("p_inp", p_inp, Int8Array, elementCount(inputShape));
      const run = prepareSpaceToBatch(call, 1, withWidth(outputShape), withWidth(inputShape), block, before);
      run(output, input, storeIntegers(call, [pad_value]));
    },
  };
}
