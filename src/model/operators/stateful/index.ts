import type { Operator } from "../operator.js";
import { circularBuffer } from "./circular-buffer.js";
import { unidirectionalSequenceLstm } from "./lstm.js";
import { svdf } from "./svdf.js";
import { assignVariable, callOnce, readVariable, varHandle } from "./variables.js";

export const statefulOperators: readonly Operator[] = [
  unidirectionalSequenceLstm,
  svdf,
  circularBuffer,
  varHandle,
  readVariable,
  assignVariable,
  callOnce,
];
