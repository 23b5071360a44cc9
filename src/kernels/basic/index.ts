import type { Call } from "../call.js";
import type { Bodies } from "../types.js";
import { comparisonKernels, type ComparisonKernels } from "./comparisons.js";
import { conversionKernels, type ConversionKernels } from "./conversions.js";
import { logicKernels, type LogicKernels } from "./logic.js";
import { minMaxKernels, type MinMaxKernels } from "./min-max.js";
import { plainArithmeticKernels, type PlainArithmeticKernels } from "./plain-arithmetic.js";
import { quantizedArithmeticKernels, type QuantizedArithmeticKernels } from "./quantized-arithmetic.js";
import { reductionKernels, type ReductionKernels } from "./reductions.js";

export type BasicKernels = ComparisonKernels &
  ConversionKernels &
  LogicKernels &
  MinMaxKernels &
  PlainArithmeticKernels &
  QuantizedArithmeticKernels &
  ReductionKernels;

export function basicKernels(call: Call): Bodies<BasicKernels> {
  return {
    ...comparisonKernels(call),
    ...conversionKernels(call),
    ...logicKernels(call),
    ...minMaxKernels(call),
    ...plainArithmeticKernels(call),
    ...quantizedArithmeticKernels(call),
    ...reductionKernels(call),
  };
}
