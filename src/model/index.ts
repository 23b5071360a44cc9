export type { ModelLimits } from "./limits.js";
export { loadModel, type Model, type TraceEntry } from "./model.js";
export type { TensorData, TensorInfo, TensorType } from "./tensor.js";
