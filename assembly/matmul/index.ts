export { relaxedDotIsExact } from "./dot";
export { packInitialSums, packWeights, splitWeights } from "./pack";
