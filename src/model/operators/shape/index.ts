import type { Operator } from "../operator.js";

export const shapeOperators: readonly Operator[] = [];
