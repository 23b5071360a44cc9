export { applyGate, updateCell, updateGruState } from "./state";
export { advanceFloatLstm, advanceIntegerLstm } from "./lstm";
export { advanceSvdf } from "./svdf";
