export { accumulateRequantized } from "./accumulate";
export { sumPairs } from "./pairs";
export { sumRows } from "./rows";
