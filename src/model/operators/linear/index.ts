import type { Operator } from "../operator.js";

export const linearOperators: readonly Operator[] = [];
