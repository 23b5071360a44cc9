import { activationKernels, type ActivationKernels } from "./activation/index.js";
import { basicKernels, type BasicKernels } from "./basic/index.js";
import { convolutionKernels, type ConvolutionKernels } from "./conv/index.js";
import { matrixKernels, type MatrixKernels } from "./matrix/index.js";
import { poolKernels, type PoolKernels } from "./pool/index.js";
import { reorgKernels, type ReorgKernels } from "./reorg/index.js";
import type { Call } from "./call.js";
import { guard, type ErrorLog } from "./guard.js";

/** The `xa_nn_*` functions. */
export type Kernels = ActivationKernels &
  BasicKernels &
  ConvolutionKernels &
  MatrixKernels &
  PoolKernels &
  ReorgKernels;

export function createKernels(call: Call, errors: ErrorLog): Kernels {
  return guard<Kernels>(call, errors, {
    ...activationKernels(call),
    ...basicKernels(call),
    ...convolutionKernels(call),
    ...matrixKernels(call),
    ...poolKernels(call),
    ...reorgKernels(call),
  });
}
