import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { batchKernels, type BatchKernels } from "./batch.js";
import { dotKernels, type DotKernels } from "./dot.js";
import { fullyConnectedKernels, type FullyConnectedKernels } from "./fully-connected.js";
import { fusedKernels, type FusedKernels } from "./fused.js";
import { matmulKernels, type MatmulKernels } from "./matmul.js";
import { matXvecKernels, type MatXvecKernels } from "./matvec.js";

export type MatrixKernels = MatXvecKernels &
  FusedKernels &
  BatchKernels &
  MatmulKernels &
  FullyConnectedKernels &
  DotKernels;

export function matrixKernels(call: Call): Bodies<MatrixKernels> {
  return {
    ...matXvecKernels(call),
    ...fusedKernels(call),
    ...batchKernels(call),
    ...matmulKernels(call),
    ...fullyConnectedKernels(call),
    ...dotKernels(call),
  };
}
