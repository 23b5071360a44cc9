// Descriptions of elementwise operations, for kernels and model operators alike.

import { highestOf, lowestOf } from "../../runtime/arrays.js";
import {
  ElementType,
  ElementwiseOperator,
  Comparison,
  ElementwiseOperation,
  Workspace,
} from "../../runtime/generated/abi.js";
import type { Space } from "../../runtime/space.js";

/**
 * An operation that scales everything by 1 and has no limits but its type's. Set the fields that differ on this very
 * object: spread copies get hidden classes of their own, which on Node 20 double the cost of every small call.
 */
export function createOperation(operator: ElementwiseOperator, type: ElementType): ElementwiseOperation {
  return {
    operator,
    type,
    comparison: Comparison.Equal,
    firstBias: 0,
    firstMultiplier: 1 << 30,
    firstShift: 1,
    secondBias: 0,
    secondMultiplier: 1 << 30,
    secondShift: 1,
    leftShift: 0,
    outputMultiplier: 1 << 30,
    outputShift: 1,
    outputZeroPoint: 0,
    lowest: lowestOf(type),
    highest: highestOf(type),
    lowestReal: -Infinity,
    highestReal: Infinity,
  };
}

export function createComparison(comparison: Comparison, type: ElementType): ElementwiseOperation {
  const operation = createOperation(ElementwiseOperator.Compare, type);
  operation.comparison = comparison;
  return operation;
}

/** "And" is the minimum of two bytes, and "or" their maximum. Any byte but 0 counts as true. */
export function createLogic(connective: "and" | "or"): ElementwiseOperation {
  const operator = connective === "and" ? ElementwiseOperator.Minimum : ElementwiseOperator.Maximum;
  const operation = createOperation(operator, ElementType.Uint8);
  operation.highest = 1;
  return operation;
}

/** The `operation` argument of `combineElements` and `combineBroadcast`. */
export function storeOperation(space: Space, operation: ElementwiseOperation): number {
  const address = space.reserve(operation.type <= ElementType.Int16 ? Workspace.End : ElementwiseOperation.bytes);
  ElementwiseOperation.write(space.runtime.heap.data, address, operation);
  return address;
}
