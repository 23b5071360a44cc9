export { convertBias } from "./bias";
export { addBias, emit } from "./emit";
export { setShiftTerms } from "./exact";
export { setQuantization } from "./finish";
