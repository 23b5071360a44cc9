export { prepareConvolution } from "./convolution.js";
export { prepareDepthwise } from "./depthwise.js";
export { prepareOutputStage } from "./output-stage.js";
export { prepareTransposedConvolution } from "./transposed.js";
