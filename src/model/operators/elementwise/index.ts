import type { Operator } from "../operator.js";
import { accumulationOperators } from "./accumulation.js";
import { argMinMaxOperators } from "./arg-min-max.js";
import { arithmeticOperators } from "./arithmetic.js";
import { cast } from "./cast.js";
import { divisionOperators } from "./division.js";
import { logicOperators } from "./logic.js";
import { reductionOperators } from "./reductions.js";

export const elementwiseOperators: readonly Operator[] = [
  ...arithmeticOperators,
  ...divisionOperators,
  ...logicOperators,
  cast,
  ...reductionOperators,
  ...argMinMaxOperators,
  ...accumulationOperators,
];
