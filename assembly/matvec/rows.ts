// Matrix x vector. Each weight is used once, so packing cannot pay: the rows are read where they lie, four at a time.

import { ElementType, at, sumLanes, zipHigh, zipLow } from "../arithmetic/lanes";
import { addProducts, addSums, loadStep, maskedProducts, stepLength, stepMask } from "./products";

/** A byte times a 16-bit value is below 2^23, so this many products cannot overflow 32 bits. */
const EXACT_COLUMNS = 256;

/** A matrix times a vector. The zero biases are 0 unless the sums are Int32. */
@unmanaged
export class RowProduct {
  weightType: ElementType;
  matrix: usize;
  rows: i32;
  columns: i32;
  rowStride: i32;
  weightZeroBias: i32;
  inputType: ElementType;
  inputZeroBias: i32;
}

/** Adds the zero bias to 8-bit inputs. Against 16-bit weights, takes the signed high or the unsigned low byte. */
@inline
function loadInputs<Weight, Input>(address: usize, zeroBiases: v128, byteShift: i32, byteMask: v128): v128 {
  const inputs = loadStep<Input>(address);
  if (sizeof<Input>() == 1) return i16x8.add(inputs, zeroBiases);
  return sizeof<Weight>() == 2 ? v128.and(i16x8.shr_s(inputs, byteShift), byteMask) : inputs;
}

/** The total of each of four vectors, as the lanes of one. */
@inline
function totals<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = addSums<T>(zipLow<i32>(a, b), zipHigh<i32>(a, b));
  const cd = addSums<T>(zipLow<i32>(c, d), zipHigh<i32>(c, d));
  return addSums<T>(zipLow<i64>(ab, cd), zipHigh<i64>(ab, cd));
}

/** The 32-bit sums of four rows. Where fewer are left, the last one repeats. */
function sumFourRows<Weight, Input>(
  row0: usize,
  rowStride: i32,
  rowsLeft: i32,
  vector: usize,
  columns: i32,
  zeroBias: i32,
  byteShift: i32,
): v128 {
  const row1 = at<Weight>(row0, rowsLeft > 1 ? rowStride : 0);
  const row2 = at<Weight>(row1, rowsLeft > 2 ? rowStride : 0);
  const row3 = at<Weight>(row2, rowsLeft > 3 ? rowStride : 0);
  const zeroBiases = i16x8.splat(<i16>zeroBias);
  const byteMask = i16x8.splat(byteShift ? -1 : 0xff);

  // The last step, which may be partial, starts the sums.
  const last = (columns - 1) & -stepLength<Input>();
  const mask = stepMask<Input>(columns - last);
  let inputs = loadInputs<Weight, Input>(at<Input>(vector, last), zeroBiases, byteShift, byteMask);
  let sums0 = maskedProducts<Input>(loadStep<Weight>(at<Weight>(row0, last)), inputs, mask);
  let sums1 = maskedProducts<Input>(loadStep<Weight>(at<Weight>(row1, last)), inputs, mask);
  let sums2 = maskedProducts<Input>(loadStep<Weight>(at<Weight>(row2, last)), inputs, mask);
  let sums3 = maskedProducts<Input>(loadStep<Weight>(at<Weight>(row3, last)), inputs, mask);
  for (let i = 0; i < last; i += stepLength<Input>()) {
    inputs = loadInputs<Weight, Input>(at<Input>(vector, i), zeroBiases, byteShift, byteMask);
    sums0 = addProducts<Input>(sums0, loadStep<Weight>(at<Weight>(row0, i)), inputs);
    sums1 = addProducts<Input>(sums1, loadStep<Weight>(at<Weight>(row1, i)), inputs);
    sums2 = addProducts<Input>(sums2, loadStep<Weight>(at<Weight>(row2, i)), inputs);
    sums3 = addProducts<Input>(sums3, loadStep<Weight>(at<Weight>(row3, i)), inputs);
  }
  return totals<Input>(sums0, sums1, sums2, sums3);
}

/** What the weights' zero bias adds to the sum of every row. */
function zeroBiasTerm<T>(vector: usize, columns: i32, weightZeroBias: i32, inputZeroBias: i32): i32 {
  const factors = i16x8.splat(<i16>weightZeroBias);
  const last = (columns - 1) & -stepLength<T>();
  let sums = maskedProducts<T>(loadStep<T>(at<T>(vector, last)), factors, stepMask<T>(columns - last));
  for (let i = 0; i < last; i += stepLength<T>()) sums = addProducts<T>(sums, loadStep<T>(at<T>(vector, i)), factors);
  return sumLanes<i32>(sums) + columns * weightZeroBias * inputZeroBias;
}

/** Float sums, or 32-bit ones that wrap. */
function sumNarrow<T>(product: RowProduct, sums: usize, vector: usize, accumulate: bool): void {
  const rows = product.rows;
  const columns = product.columns;
  const rowStride = product.rowStride;
  const zeroBias = product.inputZeroBias;
  let common = i32x4.splat(0);
  if (!isFloat<T>()) {
    if (product.weightZeroBias)
      common = i32x4.splat(zeroBiasTerm<T>(vector, columns, product.weightZeroBias, zeroBias));
  }
  for (let row = 0; row < rows; row += 4) {
    const first = at<T>(product.matrix, row * rowStride);
    let four = addSums<T>(common, sumFourRows<T, T>(first, rowStride, rows - row, vector, columns, zeroBias, 0));
    if (accumulate) four = addSums<T>(four, v128.load(at<i32>(sums, row)));
    v128.store(at<i32>(sums, row), four);
  }
}

/** Exact 64-bit sums. Two products of -32768 already overflow a lane, so 16x16 goes by the input's two bytes. */
function sumWide<Weight, Input>(product: RowProduct, sums: usize, vector: usize, accumulate: bool): void {
  const rows = product.rows;
  const columns = product.columns;
  const rowStride = product.rowStride;
  for (let row = 0; row < rows; row += 4) {
    const target = at<i64>(sums, row);
    let low = accumulate ? v128.load(target) : i64x2.splat(0);
    let high = accumulate ? v128.load(target, 16) : i64x2.splat(0);
    for (let column = 0; column < columns; column += EXACT_COLUMNS) {
      const first = at<Weight>(product.matrix, row * rowStride + column);
      const inputs = at<Input>(vector, column);
      const count = min(columns - column, EXACT_COLUMNS);
      for (let shift = 0; shift < 8 * <i32>sizeof<Weight>(); shift += 8) {
        const four = sumFourRows<Weight, Input>(first, rowStride, rows - row, inputs, count, 0, shift);
        low = i64x2.add(low, i64x2.shl(i64x2.extend_low_i32x4_s(four), shift));
        high = i64x2.add(high, i64x2.shl(i64x2.extend_high_i32x4_s(four), shift));
      }
    }
    v128.store(target, low);
    v128.store(target, high, 16);
  }
}

/** Writes the sum of each row, or adds it to what is there. `sums` has room for a multiple of four rows. */
export function sumRows(product: RowProduct, sumType: ElementType, sums: usize, vector: usize, accumulate: bool): void {
  if (sumType == ElementType.Int64) {
    if (product.weightType == ElementType.Int16) sumWide<i16, i16>(product, sums, vector, accumulate);
    else if (product.inputType == ElementType.Int16) sumWide<i8, i16>(product, sums, vector, accumulate);
    else sumWide<i8, i8>(product, sums, vector, accumulate);
  } else if (sumType == ElementType.Float32) sumNarrow<f32>(product, sums, vector, accumulate);
  else if (product.inputType == ElementType.Int8) sumNarrow<i8>(product, sums, vector, accumulate);
  else sumNarrow<u8>(product, sums, vector, accumulate);
}
