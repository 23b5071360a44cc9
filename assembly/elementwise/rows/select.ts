// Rows that bytes decide: a choice between two operands, and logical negation.

import { ElementType, bytePositions, sizeLog2, storeBytes } from "../../arithmetic/lanes";

export function selectRow(
  type: ElementType,
  output: usize,
  whenTrue: usize,
  whenFalse: usize,
  conditions: usize,
  count: i32,
): void {
  const shift = sizeLog2(type);
  const elementOfByte = i8x16.shr_u(bytePositions(), shift);
  const byteCount = count << shift;
  for (let i = 0; i < byteCount; i += 16) {
    const isFalse = i8x16.eq(i8x16.swizzle(v128.load(conditions + (i >> shift)), elementOfByte), i8x16.splat(0));
    storeBytes(output + i, v128.bitselect(v128.load(whenFalse + i), v128.load(whenTrue + i), isFalse), byteCount - i);
  }
}

export function negateBooleans(output: usize, input: usize, count: i32): void {
  const ones = i8x16.splat(1);
  for (let i = 0; i < count; i += 16) storeBytes(output + i, i8x16.sub_sat_u(ones, v128.load(input + i)), count - i);
}
