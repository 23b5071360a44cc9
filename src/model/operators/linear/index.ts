import type { Operator } from "../operator.js";
import { batchMatmul } from "./batch-matmul.js";
import { convolution, depthwiseConvolution } from "./convolution.js";
import { fullyConnected } from "./fully-connected.js";
import { transposedConvolution } from "./transposed-convolution.js";

export const linearOperators: readonly Operator[] = [
  convolution,
  depthwiseConvolution,
  transposedConvolution,
  fullyConnected,
  batchMatmul,
];
