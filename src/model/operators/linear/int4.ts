// Like TFLM, convolutions and dense layers widen int4 weights, and then compute as with int8.

import { elementTypeNamed, type Constant } from "../../tensor.js";
import type { Preparation } from "../operator.js";

const OPERATIONS_PER_WEIGHT = 16;

/** Input 1 as int8, if it is an int4 constant. */
export function widenedWeights(op: Preparation): Constant | undefined {
  const weights = op.node.inputs[1];
  if (!weights?.nibbles) return undefined;
  const { nibbles, count } = weights;
  op.countOperations(OPERATIONS_PER_WEIGHT * count);
  const data = new Uint8Array(count);
  // The low half of a byte comes first. Both shifts together extend the sign.
  for (let i = 0; i < count; i++) data[i] = (nibbles[i >> 1] << (i & 1 ? 24 : 28)) >> 28;
  const elementType = elementTypeNamed("int8");
  return { ...weights, type: "int8", elementType, elementBytes: 1, byteLength: count, data, unsupported: null };
}
