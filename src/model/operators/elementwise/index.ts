import type { Operator } from "../operator.js";
import { arithmeticOperators } from "./arithmetic.js";
import { logicOperators } from "./logic.js";
import { reductionOperators } from "./reductions.js";

export const elementwiseOperators: readonly Operator[] = [
  ...arithmeticOperators,
  ...logicOperators,
  ...reductionOperators,
];
