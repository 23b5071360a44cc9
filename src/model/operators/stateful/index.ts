import type { Operator } from "../operator.js";
import { assignVariable, callOnce, readVariable, varHandle } from "./variables.js";

export const statefulOperators: readonly Operator[] = [varHandle, readVariable, assignVariable, callOnce];
