// Transposition in square blocks: 8x8 for bytes, 4x4 for wider elements.

import { zipHigh, zipLow } from "../arithmetic/lanes";
import { CopyAxis } from "./plan";

/** Both axes are at least a block long. */
export function transposePlane(output: usize, input: usize, rows: CopyAxis, columns: CopyAxis, size: i32): void {
  if (size == 1) transposeBlocks<u8>(output, input, rows, columns);
  else if (size == 2) transposeBlocks<u16>(output, input, rows, columns);
  else transposeBlocks<u32>(output, input, rows, columns);
}

/** The last block of each axis overlaps the one before it, so there are no partial ones. */
function transposeBlocks<T>(output: usize, input: usize, rows: CopyAxis, columns: CopyAxis): void {
  const side = sizeof<T>() == 1 ? 8 : 4;
  const outputStride = rows.outputStride;
  const inputStride = columns.inputStride;
  const lastColumn = columns.count - side;
  for (let i = 0; i < rows.count; i += side) {
    const row = min(i, rows.count - side);
    for (let j = 0; j < lastColumn + side; j += side) {
      const column = min(j, lastColumn);
      const to = output + row * outputStride + column * sizeof<T>();
      const from = input + column * inputStride + row * sizeof<T>();
      if (sizeof<T>() == 1) transposeBytes(to, outputStride, from, inputStride);
      else if (sizeof<T>() == 2) transposeHalfWords(to, outputStride, from, inputStride);
      else transposeWords(to, outputStride, from, inputStride);
    }
  }
}


@inline
function transposeBytes(output: usize, outputStride: usize, input: usize, inputStride: usize): void {
  const rows01 = loadZipped<u8>(input, inputStride);
  const rows23 = loadZipped<u8>(input + 2 * inputStride, inputStride);
  const rows45 = loadZipped<u8>(input + 4 * inputStride, inputStride);
  const rows67 = loadZipped<u8>(input + 6 * inputStride, inputStride);
  storeZipped(output, outputStride, zipLow<u16>(rows01, rows23), zipLow<u16>(rows45, rows67));
  storeZipped(output + 4 * outputStride, outputStride, zipHigh<u16>(rows01, rows23), zipHigh<u16>(rows45, rows67));
}


@inline
function transposeHalfWords(output: usize, outputStride: usize, input: usize, inputStride: usize): void {
  const rows01 = loadZipped<u16>(input, inputStride);
  const rows23 = loadZipped<u16>(input + 2 * inputStride, inputStride);
  storeZipped(output, outputStride, rows01, rows23);
}


@inline
function transposeWords(output: usize, outputStride: usize, input: usize, inputStride: usize): void {
  const row0 = v128.load(input);
  const row1 = v128.load(input + inputStride);
  const row2 = v128.load(input + 2 * inputStride);
  const row3 = v128.load(input + 3 * inputStride);
  const left02 = zipLow<u32>(row0, row2);
  const left13 = zipLow<u32>(row1, row3);
  const right02 = zipHigh<u32>(row0, row2);
  const right13 = zipHigh<u32>(row1, row3);
  v128.store(output, zipLow<u32>(left02, left13));
  v128.store(output + outputStride, zipHigh<u32>(left02, left13));
  v128.store(output + 2 * outputStride, zipLow<u32>(right02, right13));
  v128.store(output + 3 * outputStride, zipHigh<u32>(right02, right13));
}

/** Two rows of 8 bytes, with their elements alternating. */
@inline
function loadZipped<T>(input: usize, stride: usize): v128 {
  return zipLow<T>(v128.load64_zero(input), v128.load64_zero(input + stride));
}

/** Four rows of 8 bytes: row `i` is 32-bit lane `i` of both vectors. */
@inline
function storeZipped(output: usize, stride: usize, left: v128, right: v128): void {
  const rows01 = zipLow<u32>(left, right);
  const rows23 = zipHigh<u32>(left, right);
  v128.store64_lane(output, rows01, 0);
  v128.store64_lane(output + stride, rows01, 1);
  v128.store64_lane(output + 2 * stride, rows23, 0);
  v128.store64_lane(output + 3 * stride, rows23, 1);
}
