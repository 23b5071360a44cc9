export type { ModelLimits } from "./limits.js";
export { loadModel, type Model } from "./model.js";
export type { CustomNode, CustomOperator } from "./operators/custom.js";
export type { ModelOptions } from "./source.js";
export type { TensorData, TensorInfo, TensorType } from "./tensor.js";
export type { TraceEntry } from "./trace.js";
