import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { conv1dKernels, type Conv1dKernels } from "./conv1d.js";
import { depthwiseKernels, type DepthwiseKernels } from "./depthwise.js";
import { pointwiseKernels, type PointwiseKernels } from "./pointwise.js";
import { convolutionScratchQueries, type ConvolutionScratchQueries } from "./scratch.js";
import { conv2dKernels, type Conv2dKernels } from "./standard.js";
import { transposedKernels, type TransposedKernels } from "./transposed.js";

export type ConvolutionKernels = Conv2dKernels &
  Conv1dKernels &
  DepthwiseKernels &
  PointwiseKernels &
  TransposedKernels &
  ConvolutionScratchQueries;

export function convolutionKernels(call: Call): Bodies<ConvolutionKernels> {
  return {
    ...conv2dKernels(call),
    ...conv1dKernels(call),
    ...depthwiseKernels(call),
    ...pointwiseKernels(call),
    ...transposedKernels(call),
    ...convolutionScratchQueries(),
  };
}
