// Adds the rows or the columns of a matrix to 32-bit sums. Integer sums wrap, as TFLM's do.

import { ElementType, sumLanes } from "../../arithmetic/lanes";
import { lastVectorMask, storeLast } from "../../arithmetic/partial-vectors";

/** So many bytes add up within 16 bits. Taking the rows in such bands also keeps a tall matrix in the cache. */
const BAND_ROWS = 128;

/** Adds four integers to the sums at `address`, of which only `bytes` bytes exist. */
@inline
function addToSums(address: usize, lanes: v128, bytes: i32): void {
  const sums = i32x4.add(v128.load(address), lanes);
  if (bytes >= 16) v128.store(address, sums);
  else if (bytes > 0) storeLast(address, sums, bytes);
}

function addWordsToSums(address: usize, words: v128, bytes: i32): void {
  addToSums(address, i32x4.extend_low_i16x8_s(words), bytes);
  addToSums(address + 16, i32x4.extend_high_i16x8_s(words), bytes - 16);
}

/** The columns that one vector covers, from `input` down to `end`. Floats add up in TFLM's order. */
@inline
function sumStrip<T>(sums: usize, sumBytes: i32, input: usize, end: usize, rowBytes: i32): void {
  let low = isFloat<T>() ? v128.load(sums) : i32x4.splat(0);
  let high = low;
  for (; input < end; input += rowBytes) {
    if (isFloat<T>()) {
      low = f32x4.add(low, v128.load(input));
    } else if (sizeof<T>() == 1) {
      low = i16x8.add(low, v128.load_ext<T>(input));
      high = i16x8.add(high, v128.load_ext<T>(input, 8));
    } else {
      low = i32x4.add(low, v128.load_ext<T>(input));
      high = i32x4.add(high, v128.load_ext<T>(input, 8));
    }
  }
  if (isFloat<T>()) {
    storeLast(sums, low, sumBytes);
  } else if (sizeof<T>() == 1) {
    addWordsToSums(sums, low, sumBytes);
    addWordsToSums(sums + 32, high, sumBytes - 32);
  } else {
    addToSums(sums, low, sumBytes);
    addToSums(sums + 16, high, sumBytes - 16);
  }
}

function sumColumns<T>(sums: usize, input: usize, rows: i32, rowBytes: i32): void {
  const widening = 2 - <i32>alignof<T>();
  for (; rows > 0; rows -= BAND_ROWS) {
    const bandEnd = input + min(rows, BAND_ROWS) * rowBytes;
    for (let i = 0; i < rowBytes; i += 16) {
      sumStrip<T>(sums + (i << widening), min(rowBytes - i, 16) << widening, input + i, bandEnd, rowBytes);
    }
    input = bandEnd;
  }
}

/** Adds the elements of a vector to four partial sums. */
@inline
function addVector<T>(partial: v128, elements: v128): v128 {
  if (isFloat<T>()) return f32x4.add(partial, elements);
  const words = sizeof<T>() == 1 ? v128.extadd_pairwise<T>(elements) : elements;
  return i32x4.add(partial, i32x4.extadd_pairwise_i16x8_s(words));
}

function sumRows<T>(sums: usize, input: usize, rows: i32, rowBytes: i32): void {
  const inRow = lastVectorMask(rowBytes);
  for (; rows > 0; rows--, sums += 4, input += rowBytes) {
    let partial = i32x4.splat(0);
    let i = 0;
    for (; rowBytes - i > 16; i += 16) partial = addVector<T>(partial, v128.load(input + i));
    partial = addVector<T>(partial, v128.and(v128.load(input + i), inRow));
    if (isFloat<T>()) store<f32>(sums, load<f32>(sums) + sumLanes<f32>(partial));
    else store<i32>(sums, load<i32>(sums) + sumLanes<i32>(partial));
  }
}


@inline
function sumMatrix<T>(foldsRows: bool, sums: usize, input: usize, rows: i32, rowBytes: i32): void {
  if (foldsRows) sumRows<T>(sums, input, rows, rowBytes);
  else sumColumns<T>(sums, input, rows, rowBytes);
}

export function foldSums(
  type: ElementType,
  foldsRows: bool,
  sums: usize,
  input: usize,
  rows: i32,
  rowBytes: i32,
): void {
  if (type == ElementType.Int8) sumMatrix<i8>(foldsRows, sums, input, rows, rowBytes);
  else if (type == ElementType.Uint8) sumMatrix<u8>(foldsRows, sums, input, rows, rowBytes);
  else if (type == ElementType.Int16) sumMatrix<i16>(foldsRows, sums, input, rows, rowBytes);
  else sumMatrix<f32>(foldsRows, sums, input, rows, rowBytes);
}

/** Turns float sums into means, in place. */
export function divideSums(sums: usize, count: i32, divisor: f32): void {
  const divisors = f32x4.splat(divisor);
  const bytes = count << 2;
  for (let i = 0; i < bytes; i += 16) storeLast(sums + i, f32x4.div(v128.load(sums + i), divisors), bytes - i);
}

/** Turns each integer sum into `(sum + offset) << shift`, in place. */
export function shiftSums(sums: usize, count: i32, offset: i32, shift: i32): void {
  const offsets = i32x4.splat(offset);
  const bytes = count << 2;
  for (let i = 0; i < bytes; i += 16) {
    storeLast(sums + i, i32x4.shl(i32x4.add(v128.load(sums + i), offsets), shift), bytes - i);
  }
}
