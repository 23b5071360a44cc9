export { applyGate, updateCell, updateGruState } from "./state";
