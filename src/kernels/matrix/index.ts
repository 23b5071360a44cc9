import type { Call } from "../call.js";
import type { Bodies } from "../types.js";

export type MatrixKernels = Record<never, never>;

export function matrixKernels(call: Call): Bodies<MatrixKernels> {
  void call;
  return {};
}
