// The two tables of the int16 softmax. TFLM makes them in float, and each rounding here is one of its own.

import { roundAway } from "../quantization.js";
import { expOfNegative } from "./portable-math.js";

const { fround } = Math;
const STEPS = 512;
const INT16_SPAN = 65535;

/** `curve` from `start` to `end`, in Q15. Each entry gives up half of the error that interpolation has after it. */
function tabulate(curve: (x: number) => number, start: number, end: number): Int16Array {
  const outputStep = fround(2 / INT16_SPAN);
  const one = fround(65536 / fround(fround(32767 * outputStep) + 32768 * outputStep));
  const scaled = (x: number): number => fround(curve(x) * one);
  const step = fround(end - start) / STEPS;
  const position = (index: number): number => fround(start + fround(index * step));
  return Int16Array.from({ length: STEPS + 1 }, (_, index) => {
    if (index === STEPS) return Math.min(roundAway(scaled(end)), 32767);
    const sample = roundAway(scaled(position(index)));
    const interpolated = roundAway(fround(scaled(position(index + 1)) + sample) / 2);
    const midpoint = roundAway(scaled(fround(position(index) + step / 2)));
    return Math.min(sample - roundAway((interpolated - midpoint) / 2), 32767);
  });
}

/** exp on [-10, 0]. */
export function expTable(): Int16Array {
  return tabulate(expOfNegative, fround(fround(10 / INT16_SPAN) * -INT16_SPAN), 0);
}

/** 1 / (1 + x) on [0, 1]. */
export function reciprocalTable(): Int16Array {
  return tabulate((x) => fround(1 / fround(1 + x)), 0, fround(fround(1 / INT16_SPAN) * INT16_SPAN));
}
