import type { Operator } from "../operator.js";

export const statefulOperators: readonly Operator[] = [];
