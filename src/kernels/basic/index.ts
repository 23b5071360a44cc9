import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { conversionKernels, type ConversionKernels } from "./conversions.js";

export type BasicKernels = ConversionKernels;

export function basicKernels(call: Call): Bodies<BasicKernels> {
  return { ...conversionKernels(call) };
}
