export { combineBroadcast } from "./broadcast";
export { combineElements } from "./combine";
export { dequantizeElements, quantizeElements, requantizeElements } from "./convert";
export { interpolateElements } from "./interpolate";
export { divideSums } from "./reduce/sums";
export { continueReduction, reduceElements } from "./reduce/walk";
export { negateBooleans } from "./rows/select";
