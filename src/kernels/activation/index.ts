import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { clampKernels, type ClampKernels } from "./clamp.js";
import { floatFunctionKernels, type FloatFunctionKernels } from "./float-functions.js";
import { normalizationKernels, type NormalizationKernels } from "./normalize.js";
import { rectifierKernels, type RectifierKernels } from "./rectify.js";
import { softmaxKernels, type SoftmaxKernels } from "./softmax.js";
import { squashKernels, type SquashKernels } from "./squash.js";

export type ActivationKernels = SquashKernels &
  SoftmaxKernels &
  ClampKernels &
  RectifierKernels &
  FloatFunctionKernels &
  NormalizationKernels;

export function activationKernels(call: Call): Bodies<ActivationKernels> {
  return {
    ...squashKernels(call),
    ...softmaxKernels(call),
    ...clampKernels(call),
    ...rectifierKernels(call),
    ...floatFunctionKernels(call),
    ...normalizationKernels(call),
  };
}
