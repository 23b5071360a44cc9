import type { ElementMap } from "../../kernels/activation/unary.js";
import { mapStep } from "./activation/unary.js";
import type { Operator } from "./operator.js";
import { scalingOf } from "./quantization.js";

const quantize: Operator = {
  name: "QUANTIZE",
  types: ["int8", "uint8", "int16", "int32", "float32"],
  note: "To int8, uint8 or int16; from integers also to int32.",
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    const output = op.output();
    op.checkShape(output, input.shape);
    op.checkType(output, "int8", "uint8", "int16", input.type === "float32" ? "int16" : "int32");
    op.checkQuantized(input, output);

    const { wasm } = op.runtime;
    const { count, elementType, scale, zeroPoint } = output;
    if (input.type === "float32") {
      return () => wasm.quantizeElements(elementType, output.address, input.address, count, scale, zeroPoint);
    }
    const { multiplier, shift } = scalingOf(op, input.scale / scale);
    const map: ElementMap = (to, from, length) =>
      wasm.requantizeElements(
        elementType,
        to,
        input.elementType,
        from,
        length,
        input.zeroPoint,
        multiplier,
        shift,
        zeroPoint,
      );
    return mapStep(op, { input, output }, map);
  },
};

const dequantize: Operator = {
  name: "DEQUANTIZE",
  types: ["int8", "uint8", "int16"],
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    const output = op.output();
    op.checkShape(output, input.shape);
    op.checkType(output, "float32");
    op.checkQuantized(input);

    const { wasm } = op.runtime;
    const { count, elementType, scale, zeroPoint } = input;
    return () => wasm.dequantizeElements(elementType, output.address, input.address, count, scale, zeroPoint);
  },
};

export const conversionOperators: readonly Operator[] = [quantize, dequantize];
