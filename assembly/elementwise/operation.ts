// What an elementwise call computes, apart from where its operands lie.

import { ElementType } from "../arithmetic/lanes";

export const enum ElementwiseOperator {
  Add,
  Subtract,
  SquaredDifference,
  Multiply,
  Divide,
  FloorDivide,
  FloorModulo,
  Minimum,
  Maximum,
  /** Writes one byte, 1 or 0, for each pair. */
  Compare,
  /** Takes the first operand where the third, a byte, is not 0, and the second elsewhere. */
  Select,
}

/** How two values can stand to each other. */
export const enum Outcome {
  Less = 1,
  Equal = 2,
  Greater = 4,
  /** One of them is NaN. */
  Unordered = 8,
}

/** The outcomes for which each comparison is true. */
export const enum Comparison {
  Equal = Outcome.Equal,
  NotEqual = Outcome.Less | Outcome.Greater | Outcome.Unordered,
  Greater = Outcome.Greater,
  GreaterEqual = Outcome.Greater | Outcome.Equal,
  Less = Outcome.Less,
  LessEqual = Outcome.Less | Outcome.Equal,
}

/**
 * Arithmetic and comparisons on 8 and 16 bits are quantized: an input becomes `(x + bias) << leftShift`, scaled by its
 * multiplier and shift, and the result is scaled by the output's. Products and quotients use the biases alone.
 */
@unmanaged
export class ElementwiseOperation {
  operator: ElementwiseOperator;
  /** The type of the first two operands. */
  type: ElementType;
  comparison: Comparison;
  firstBias: i32;
  firstMultiplier: i32;
  firstShift: i32;
  secondBias: i32;
  secondMultiplier: i32;
  secondShift: i32;
  leftShift: i32;
  outputMultiplier: i32;
  outputShift: i32;
  outputZeroPoint: i32;
  /** The limits of an integer result. */
  lowest: i32;
  highest: i32;
  /** The limits of a float result. */
  lowestReal: f32;
  highestReal: f32;
}

/** Quantized operations work in two blocks of 32-bit values, which follow the operation in memory. */
export const enum Workspace {
  Offset = 128,
  BlockElements = 256,
  /** Room for a `uniformStage`. */
  Stage = Offset + 8 * BlockElements,
  End = Stage + 384,
}
