import type { Call } from "../call.js";
import type { Bodies } from "../types.js";

export type ReorgKernels = Record<never, never>;

export function reorgKernels(call: Call): Bodies<ReorgKernels> {
  void call;
  return {};
}
