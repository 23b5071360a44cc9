import type { TensorType } from "../../tensor.js";
import type { Operator } from "../operator.js";

const TYPES: readonly TensorType[] = ["int8", "uint8", "int16", "int32", "float32", "bool"];

export const cast: Operator = {
  name: "CAST",
  types: TYPES,
  note: "To any of these types. Scales are ignored, floats lose their fraction, and integers wrap.",
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    const output = op.output();
    op.checkType(output, ...TYPES);
    op.checkShape(output, input.shape);
    const { wasm } = op.runtime;
    const { elementType, count } = output;
    const toBoolean = output.type === "bool";
    return () => wasm.castElements(elementType, toBoolean, output.address, input.elementType, input.address, count);
  },
};
