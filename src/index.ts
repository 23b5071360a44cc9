export { createNN, createNNSync, type NN } from "./nn.js";
export { XannError, type XannErrorCode } from "./runtime/errors.js";
export type { NNOptions, Rounding, Simd } from "./runtime/options.js";
