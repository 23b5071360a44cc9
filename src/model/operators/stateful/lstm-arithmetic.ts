// How TFLM's float and integer LSTMs scale their products and update their cell.

import type { Bias, OutputStage } from "../../../kernels/engine/description.js";
import { IntegerLstm } from "../../../runtime/generated/abi.js";
import { storeArray, storeStruct } from "../../../runtime/space.js";
import type { Tensor } from "../../tensor.js";
import type { Preparation } from "../operator.js";
import { FLOAT_MAX, roundAway, scalingOf } from "../quantization.js";

/** The sums of a gate are Q3.12, and its squashed values Q15. */
const SUM_BITS = 12;
const GATE_BITS = 15;
const INT16_MAX = 32767;
/** Beyond this power of two, a cell times its multiplier for tanh would pass 32 bits. */
const LARGEST_TANH_SHIFT = 14;

/** One time step of one batch, from the two products of its gates. */
type Advance = (hidden: number, cell: number, gates: number, recurrent: number) => void;

/** The stage of the product of `input` with the weights of all four gates. */
export function gateStage(op: Preparation, input: Tensor, weights: readonly Tensor[], bias: Bias | null): OutputStage {
  if (input.type === "float32") return { kind: "float", bias, min: -FLOAT_MAX, max: FLOAT_MAX };
  const [units] = weights[0].shape;
  const multipliers = new Int32Array(weights.length * units);
  const shifts = new Int32Array(weights.length * units);
  weights.forEach(({ scale }, gate) => {
    const { multiplier, shift } = scalingOf(op, Math.fround(input.scale * scale) * 2 ** SUM_BITS);
    if (input.type === "int16" && shift > 14) op.invalid("its scales give a factor of 2^14 or more");
    multipliers.fill(multiplier, gate * units);
    shifts.fill(shift, gate * units);
  });
  return {
    kind: "quantized",
    sumBits: input.type === "int16" ? 64 : 32,
    bias,
    multipliers: storeArray(op.temporary, multipliers),
    shifts: storeArray(op.temporary, shifts),
    perChannel: true,
    zeroPoint: 0,
    min: -INT16_MAX - 1,
    max: INT16_MAX,
  };
}

/** `clip` bounds the cell, if it is above 0. */
export function prepareAdvance(op: Preparation, hidden: Tensor, cell: Tensor, units: number, clip: number): Advance {
  const { wasm } = op.runtime;
  if (cell.type === "float32") {
    const bound = clip > 0 ? clip : Infinity;
    return (hiddenRow, cellRow, gates, recurrent) =>
      wasm.advanceFloatLstm(hiddenRow, cellRow, gates, recurrent, units, bound);
  }

  const power = SUM_BITS + roundAway(Math.log2(cell.scale));
  if (Math.abs(power) > LARGEST_TANH_SHIFT) op.unsupported(`a cell state with the scale ${cell.scale}`);
  const bound = Math.min(Math.trunc(clip / cell.scale), INT16_MAX);
  const toCell = scalingOf(op, 2 ** (-2 * GATE_BITS) / cell.scale);
  const toHidden = scalingOf(op, 2 ** (-2 * GATE_BITS) / hidden.scale);
  const lstm = storeStruct(op.space, IntegerLstm, {
    cellMultiplier: toCell.multiplier,
    cellShift: toCell.shift,
    cellMin: clip > 0 ? -bound : -INT16_MAX - 1,
    cellMax: clip > 0 ? bound : INT16_MAX,
    tanhMultiplier: 3 << Math.max(power, 0),
    tanhShift: Math.max(-power, 0),
    hiddenMultiplier: toHidden.multiplier,
    hiddenShift: toHidden.shift,
    hiddenZeroPoint: hidden.zeroPoint,
    hiddenType: hidden.elementType,
  });
  return (hiddenRow, cellRow, gates, recurrent) =>
    wasm.advanceIntegerLstm(hiddenRow, cellRow, gates, recurrent, units, lstm);
}
