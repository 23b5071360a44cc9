export { addBias, emit } from "./emit";
export { setShiftTerms } from "./exact";
export { setQuantizedTerms } from "./finish";
export { allWithin, convertBias, repeatList } from "./lists";
