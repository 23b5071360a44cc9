import type { Operator } from "../operator.js";
import { activationName } from "../quantization.js";
import { rowsOf, unaryOperands } from "./unary.js";

/** TFLM divides by no less, which is 1e-6 as a float. */
const LEAST_NORM = 9.999999974752427e-7;

export const l2Normalization: Operator = {
  name: "L2_NORMALIZATION",
  types: ["int8", "float32"],
  note: "No fused activation.",
  prepare(op) {
    const { input, output } = unaryOperands(op);
    op.checkQuantized(input, output);
    const activation = op.options("L2Norm").byte(0);
    if (activation !== 0) op.unsupported(`the fused activation ${activationName(activation)}`);
    const { rows, length } = rowsOf(op, input);
    const { wasm } = op.runtime;
    if (input.type === "int8") {
      return () => wasm.normalizeBytes(output.address, input.address, rows, length, input.zeroPoint);
    }
    return () => wasm.normalizeFloats(output.address, input.address, rows, length, LEAST_NORM);
  },
};
