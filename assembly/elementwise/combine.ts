// Elementwise operations on dense operands: the choice of a row loop.

import { ElementType } from "../arithmetic/lanes";
import { ElementwiseOperation, ElementwiseOperator } from "./operation";
import { compareRow } from "./rows/compare";
import { plainRow } from "./rows/plain";
import { quantizedRow } from "./rows/quantized";
import { addRow } from "./rows/quantized-add";
import { divideRow } from "./rows/quantized-divide";
import { selectRow } from "./rows/select";

/** `count` is above 0. `output` may be one of the operands. */
export function combineElements(
  operation: ElementwiseOperation,
  output: usize,
  first: usize,
  second: usize,
  third: usize,
  count: i32,
): void {
  const operator = operation.operator;
  const type = operation.type;
  const isQuantized = type <= ElementType.Int16;
  if (operator == ElementwiseOperator.Select) {
    selectRow(type, output, first, second, third, count);
  } else if (!isQuantized && operator == ElementwiseOperator.Compare) {
    compareRow(type, operation.comparison, output, first, second, count);
  } else if (!isQuantized || operator == ElementwiseOperator.Minimum || operator == ElementwiseOperator.Maximum) {
    plainRow(operation, output, first, second, count);
  } else if (operator == ElementwiseOperator.Add || operator == ElementwiseOperator.Subtract) {
    addRow(operation, output, first, second, count);
  } else if (operator == ElementwiseOperator.Divide) {
    divideRow(operation, output, first, second, count);
  } else {
    quantizedRow(operation, output, first, second, count);
  }
}
