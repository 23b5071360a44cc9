export { blendFloatRows, blendInt8Rows } from "./bilinear";
export { copyStrided } from "./copy";
export { fillFloats, gatherRuns, moveBytes } from "./runs";
