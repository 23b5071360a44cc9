import { activationOperators } from "./activation/index.js";
import { conversionOperators } from "./conversions.js";
import { elementwiseOperators } from "./elementwise/index.js";
import { linearOperators } from "./linear/index.js";
import type { Operator } from "./operator.js";
import { shapeOperators } from "./shape/index.js";
import { statefulOperators } from "./stateful/index.js";

/** Every operator, under the headings of docs/operators.md. */
export const OPERATOR_FAMILIES: Readonly<Record<string, readonly Operator[]>> = {
  "Convolutions and matrix products": linearOperators,
  "Activations and pooling": activationOperators,
  "Elementwise operators and reductions": elementwiseOperators,
  Conversions: conversionOperators,
  "Shapes and data movement": shapeOperators,
  "Operators with state": statefulOperators,
};

export function builtInOperators(): Map<string, Operator> {
  return new Map(
    Object.values(OPERATOR_FAMILIES).flatMap((family) => family.map((operator) => [operator.name, operator])),
  );
}
