export { relaxedDotIsExact } from "./dot";
export { packCompactly, packInitialSums, packWeights, splitWeights } from "./pack";
