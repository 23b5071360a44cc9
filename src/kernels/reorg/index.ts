import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { batchSpaceKernels, type BatchSpaceKernels } from "./batch-space.js";
import { depthSpaceKernels, type DepthSpaceKernels } from "./depth-space.js";
import { memoryKernels, type MemoryKernels } from "./memory.js";
import { padKernels, type PadKernels } from "./pad.js";
import { stridedSliceKernels, type StridedSliceKernels } from "./strided-slice.js";

export type ReorgKernels = BatchSpaceKernels & DepthSpaceKernels & MemoryKernels & PadKernels & StridedSliceKernels;

export function reorgKernels(call: Call): Bodies<ReorgKernels> {
  return {
    ...batchSpaceKernels(call),
    ...depthSpaceKernels(call),
    ...memoryKernels(call),
    ...padKernels(call),
    ...stridedSliceKernels(call),
  };
}
