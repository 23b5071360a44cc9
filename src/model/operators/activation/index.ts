import type { Operator } from "../operator.js";

export const activationOperators: readonly Operator[] = [];
