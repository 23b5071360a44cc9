export { convolve } from "./convolve";
export { packWinograd } from "./winograd";
