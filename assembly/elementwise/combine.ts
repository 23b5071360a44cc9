// Elementwise operations on dense operands: the choice of a row loop.

import { ElementType } from "../arithmetic/lanes";
import { ElementwiseOperation, ElementwiseOperator } from "./operation";
import { addBytes } from "./rows/byte-add";
import { compareRow } from "./rows/compare";
import { plainRow } from "./rows/plain";
import { multiplyRow, rescaledRow } from "./rows/quantized";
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
  const isPlain = type > ElementType.Int16 || operator >= ElementwiseOperator.Minimum;
  const isByteSum = type < ElementType.Int16 && operator <= ElementwiseOperator.Subtract;
  if (isByteSum) addBytes(operation, output, first, second, count);
  else if (operator == ElementwiseOperator.Select) selectRow(type, output, first, second, third, count);
  else if (operator == ElementwiseOperator.Compare) compareRow(operation, output, first, second, count);
  else if (isPlain) plainRow(operation, output, first, second, count);
  else if (operator == ElementwiseOperator.Multiply) multiplyRow(operation, output, first, second, count);
  else if (operator == ElementwiseOperator.Divide) divideRow(operation, output, first, second, count);
  else rescaledRow(operation, output, first, second, count);
}
