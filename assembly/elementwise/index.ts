export { dequantizeElements, quantizeElements, requantizeElements } from "./convert";
