export { copyStrided } from "./copy";
export { fillFloats, gatherRuns, moveBytes } from "./runs";
