import type { Call } from "../call.js";
import type { Bodies } from "../types.js";

export type ActivationKernels = Record<never, never>;

export function activationKernels(call: Call): Bodies<ActivationKernels> {
  void call;
  return {};
}
