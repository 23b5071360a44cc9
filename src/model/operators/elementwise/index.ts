import type { Operator } from "../operator.js";

export const elementwiseOperators: readonly Operator[] = [];
