// Folds the rows or the columns of a matrix into their maxima or minima. The loops know only the signed maximum:
// flipping some bits of each element, and of the result again, turns any other order into that one.

import { ElementType, larger } from "../../arithmetic/lanes";
import { lastVectorMask, storeLast } from "../../arithmetic/partial-vectors";

/** Taking the rows in bands keeps a tall matrix in the cache. */
const BAND_ROWS = 128;

function orderFlips(type: ElementType, isMinimum: bool): v128 {
  if (type == ElementType.Float32) return f32x4.splat(isMinimum ? -0.0 : 0.0);
  return i8x16.splat(<i8>((isMinimum ? 0xff : 0) ^ (type == ElementType.Uint8 ? 0x80 : 0)));
}

/** TFLM starts a float from the least finite value. */
function leastValues(type: ElementType): v128 {
  if (type == ElementType.Float32) return f32x4.splat(-f32.MAX_VALUE);
  return type == ElementType.Int16 ? i16x8.splat(i16.MIN_VALUE) : i8x16.splat(i8.MIN_VALUE);
}

function foldColumns<T>(flips: v128, results: usize, input: usize, rows: i32, rowBytes: i32): void {
  for (; rows > 0; rows -= BAND_ROWS) {
    const bandEnd = input + min(rows, BAND_ROWS) * rowBytes;
    for (let i = 0; i < rowBytes; i += 16) {
      let best = v128.xor(v128.load(results + i), flips);
      for (let address = input + i; address < bandEnd; address += rowBytes) {
        best = larger<T>(best, v128.xor(v128.load(address), flips));
      }
      storeLast(results + i, v128.xor(best, flips), rowBytes - i);
    }
    input = bandEnd;
  }
}

/** Leaves the greatest of all lanes in the first. */
@inline
function greatestLane<T>(best: v128): v128 {
  best = larger<T>(best, v128.shuffle<i32>(best, best, 2, 3, 0, 1));
  best = larger<T>(best, i64x2.shr_u(best, 32));
  if (sizeof<T>() <= 2) best = larger<T>(best, i32x4.shr_u(best, 16));
  return sizeof<T>() == 1 ? larger<T>(best, i16x8.shr_u(best, 8)) : best;
}

function foldRows<T>(flips: v128, results: usize, input: usize, rows: i32, rowBytes: i32): void {
  const inRow = lastVectorMask(rowBytes);
  for (; rows > 0; rows--, results += sizeof<T>(), input += rowBytes) {
    let best = v128.xor(v128.load_splat<T>(results), flips);
    let i = 0;
    for (; rowBytes - i > 16; i += 16) best = larger<T>(best, v128.xor(v128.load(input + i), flips));
    best = larger<T>(best, v128.bitselect(v128.xor(v128.load(input + i), flips), best, inRow));
    store<T>(results, v128.extract_lane<T>(v128.xor(greatestLane<T>(best), flips), 0));
  }
}


@inline
function foldMatrix<T>(flips: v128, foldsRows: bool, results: usize, input: usize, rows: i32, rowBytes: i32): void {
  if (foldsRows) foldRows<T>(flips, results, input, rows, rowBytes);
  else foldColumns<T>(flips, results, input, rows, rowBytes);
}

/** Sets the results to the value that any element beats. */
export function startExtremes(type: ElementType, isMinimum: bool, results: usize, bytes: i32): void {
  const start = v128.xor(leastValues(type), orderFlips(type, isMinimum));
  for (let i = 0; i < bytes; i += 16) storeLast(results + i, start, bytes - i);
}

export function foldExtremes(
  type: ElementType,
  isMinimum: bool,
  foldsRows: bool,
  results: usize,
  input: usize,
  rows: i32,
  rowBytes: i32,
): void {
  const flips = orderFlips(type, isMinimum);
  if (type == ElementType.Float32) foldMatrix<f32>(flips, foldsRows, results, input, rows, rowBytes);
  else if (type == ElementType.Int16) foldMatrix<i16>(flips, foldsRows, results, input, rows, rowBytes);
  else foldMatrix<i8>(flips, foldsRows, results, input, rows, rowBytes);
}
