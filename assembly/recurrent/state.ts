// The elementwise steps of the GRU and LSTM layers. Gates are Q15 and never negative. Counts are multiples of 4.

import { roundingShiftRight, saturatingShiftLeft } from "../arithmetic/fixed-point";
import { at, clamp, load4 } from "../arithmetic/lanes";

/** Four 16-bit values. */
@inline
function loadWords(base: usize, index: i32): v128 {
  return load4<i16>(at<i16>(base, index));
}

/** Four values, saturated to 16 bits. */
@inline
function storeWords(base: usize, index: i32, lanes: v128): void {
  v128.store64_lane(at<i16>(base, index), i16x8.narrow_i32x4_s(lanes, lanes), 0);
}

/** `output = gate * values / 2^shift`, in 16 bits. */
export function applyGate(output: usize, gate: usize, values: usize, count: i32, shift: i32): void {
  for (let i = 0; i < count; i += 4) {
    storeWords(output, i, roundingShiftRight<i32>(i32x4.mul(loadWords(gate, i), loadWords(values, i)), shift));
  }
}

/** `state = update * candidate + (1 - update) * state`, where the candidate is Q15 and the state has `stateBits`. */
export function updateGruState(state: usize, update: usize, candidate: usize, count: i32, stateBits: i32): void {
  const one = i32x4.splat(1 << 15);
  for (let i = 0; i < count; i += 4) {
    const weight = loadWords(update, i);
    const fresh = i32x4.mul(weight, roundingShiftRight<i32>(loadWords(candidate, i), 15 - stateBits));
    const kept = i32x4.mul(i32x4.sub(one, weight), loadWords(state, i));
    storeWords(state, i, roundingShiftRight<i32>(i32x4.add(fresh, kept), 15));
  }
}

/** A 32-bit value times a gate. Split at bit 15, neither product leaves 32 bits. */
@inline
function gateCell(cell: v128, gate: v128): v128 {
  const low = i32x4.mul(v128.and(cell, i32x4.splat(0x7fff)), gate);
  const high = i32x4.mul(i32x4.shr_s(cell, 15), gate);
  // One less than a half sends negative ties away from zero.
  const half = i32x4.add(i32x4.splat(1 << 14), i32x4.shr_s(cell, 31));
  return i32x4.add(high, i32x4.shr_s(i32x4.add(low, half), 15));
}

/** `a + b`, saturated. */
@inline
function saturatingAdd(a: v128, b: v128): v128 {
  const lowest = i32x4.sub(i32x4.splat(i32.MIN_VALUE), i32x4.min_s(b, i32x4.splat(0)));
  const highest = i32x4.sub(i32x4.splat(i32.MAX_VALUE), i32x4.max_s(b, i32x4.splat(0)));
  return i32x4.add(clamp<i32>(a, lowest, highest), b);
}

/** `cell = forget * cell + input * candidate`, in 32 bits of which `cellBits` are fraction, and again as Q6.25. */
export function updateCell(
  cell: usize,
  cellInQ25: usize,
  forget: usize,
  input: usize,
  candidate: usize,
  count: i32,
  cellBits: i32,
): void {
  const leftShift = max(25 - cellBits, 0);
  const rightShift = max(cellBits - 25, 0);
  for (let i = 0; i < count; i += 4) {
    const fresh = roundingShiftRight<i32>(i32x4.mul(loadWords(input, i), loadWords(candidate, i)), 30 - cellBits);
    const next = saturatingAdd(gateCell(v128.load(at<i32>(cell, i)), loadWords(forget, i)), fresh);
    v128.store(at<i32>(cell, i), next);
    v128.store(at<i32>(cellInQ25, i), roundingShiftRight<i32>(saturatingShiftLeft<i32>(next, leftShift), rightShift));
  }
}
