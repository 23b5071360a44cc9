// One time step of an LSTM after its matrix products. `gates` and `recurrent` each hold four rows of `units` sums:
// the input, forget and output gates, then the candidate for the cell. `gates` is overwritten.

import { FloatFunction, mapFloats } from "../activation/floats";
import { Squash } from "../activation/squash";
import { squashByTable } from "../activation/squash-table";
import { ElementType, at, clamp, storeBytes } from "../arithmetic/lanes";
import { requantize } from "../arithmetic/requantize";

/** Gates are Q3.12 before they are squashed, and Q15 after. */
const GATE_MULTIPLIER = 3;
/** 2^-15 as a multiplier and a shift: what is kept of the cell stays at its scale. */
const KEPT_MULTIPLIER = 1 << 30;
const KEPT_SHIFT = -14;

/** The quantization of an LSTM whose cell is 16 bits wide. */
@unmanaged
export class IntegerLstm {
  /** From the product of two Q15 values to the cell's scale. */
  cellMultiplier: i32;
  cellShift: i32;
  cellMin: i32;
  cellMax: i32;
  /** For `squashByTable` on the cell. */
  tanhMultiplier: i32;
  tanhShift: i32;
  /** From the product of two Q15 values to the hidden state's scale. */
  hiddenMultiplier: i32;
  hiddenShift: i32;
  hiddenZeroPoint: i32;
  hiddenType: ElementType;
}

/** Two rows of 16-bit lanes multiplied, requantized and saturated. */
@inline
function scaledProduct(a: usize, b: usize, multiplier: i32, shift: i32, zeroPoints: v128): v128 {
  const low = requantize(i32x4.extmul_low_i16x8_s(v128.load(a), v128.load(b)), multiplier, shift);
  const high = requantize(i32x4.extmul_high_i16x8_s(v128.load(a), v128.load(b)), multiplier, shift);
  return i16x8.narrow_i32x4_s(i32x4.add(low, zeroPoints), i32x4.add(high, zeroPoints));
}

export function advanceIntegerLstm(
  hidden: usize,
  cell: usize,
  gates: usize,
  recurrent: usize,
  units: i32,
  lstmAddress: usize,
): void {
  const lstm = changetype<IntegerLstm>(lstmAddress);
  const rowBytes = 2 * units;
  const forget = gates + rowBytes;
  const output = forget + rowBytes;
  const candidate = output + rowBytes;
  for (let i = 0; i < 4 * rowBytes; i += 16) {
    storeBytes(gates + i, i16x8.add_sat_s(v128.load(gates + i), v128.load(recurrent + i)), 4 * rowBytes - i);
  }
  squashByTable(Squash.Sigmoid, gates, gates, 3 * units, GATE_MULTIPLIER, 0);
  squashByTable(Squash.Tanh, candidate, candidate, units, GATE_MULTIPLIER, 0);

  const zeros = i32x4.splat(0);
  const lowest = i16x8.splat(<i16>lstm.cellMin);
  const highest = i16x8.splat(<i16>lstm.cellMax);
  const cellMultiplier = lstm.cellMultiplier;
  const cellShift = lstm.cellShift;
  for (let i = 0; i < rowBytes; i += 16) {
    const kept = scaledProduct(forget + i, cell + i, KEPT_MULTIPLIER, KEPT_SHIFT, zeros);
    const added = scaledProduct(gates + i, candidate + i, cellMultiplier, cellShift, zeros);
    storeBytes(cell + i, clamp<i16>(i16x8.add_sat_s(kept, added), lowest, highest), rowBytes - i);
  }

  squashByTable(Squash.Tanh, candidate, cell, units, lstm.tanhMultiplier, lstm.tanhShift);
  const zeroPoints = i32x4.splat(lstm.hiddenZeroPoint);
  const hiddenMultiplier = lstm.hiddenMultiplier;
  const hiddenShift = lstm.hiddenShift;
  for (let i = 0; i < units; i += 8) {
    const words = scaledProduct(at<i16>(candidate, i), at<i16>(output, i), hiddenMultiplier, hiddenShift, zeroPoints);
    if (lstm.hiddenType == ElementType.Int16) storeBytes(at<i16>(hidden, i), words, 2 * (units - i));
    else storeBytes(hidden + i, i8x16.narrow_i16x8_s(words, words), min(units - i, 8));
  }
}


@inline
function product(a: usize, b: usize): v128 {
  return f32x4.mul(v128.load(a), v128.load(b));
}

/** The cell stays within plus and minus `clip`. */
export function advanceFloatLstm(
  hidden: usize,
  cell: usize,
  gates: usize,
  recurrent: usize,
  units: i32,
  clip: f32,
): void {
  const rowBytes = 4 * units;
  const forget = gates + rowBytes;
  const output = forget + rowBytes;
  const candidate = output + rowBytes;
  for (let i = 0; i < 4 * rowBytes; i += 16) {
    v128.store(gates + i, f32x4.add(v128.load(gates + i), v128.load(recurrent + i)));
  }
  mapFloats(FloatFunction.Sigmoid, gates, gates, 3 * units);
  mapFloats(FloatFunction.Tanh, candidate, candidate, units);

  const highest = f32x4.splat(clip);
  const lowest = f32x4.neg(highest);
  for (let i = 0; i < rowBytes; i += 16) {
    const sum = f32x4.add(product(forget + i, cell + i), product(gates + i, candidate + i));
    storeBytes(cell + i, clamp<f32>(sum, lowest, highest), rowBytes - i);
  }

  mapFloats(FloatFunction.Tanh, candidate, cell, units);
  for (let i = 0; i < rowBytes; i += 16) storeBytes(hidden + i, product(candidate + i, output + i), rowBytes - i);
}
