import type { Call } from "../call.js";
import type { Bodies } from "../types.js";

export type PoolKernels = Record<never, never>;

export function poolKernels(call: Call): Bodies<PoolKernels> {
  void call;
  return {};
}
