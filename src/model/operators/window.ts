import type { Axis } from "../../kernels/engine/description.js";
import type { Preparation } from "./operator.js";

const SAME = 0;
const VALID = 1;
/** The limit of TFLM's 16-bit fields. It also keeps every position inside 32 bits. */
const MAX_STEP = 32767;

export interface WindowAxis extends Axis {
  readonly outputSize: number;
}

/** One axis of a convolution or pooling over `inputSize` elements, for the option `padding`: SAME or VALID. */
export function windowAxis(
  op: Preparation,
  padding: number,
  inputSize: number,
  taps: number,
  step: number,
  dilation: number = 1,
): WindowAxis {
  if (padding !== SAME && padding !== VALID) op.invalid(`its padding is ${padding}, but must be SAME or VALID`);
  for (const [name, value] of [
    ["stride", step],
    ["dilation", dilation],
  ] as const) {
    if (value < 1 || value > MAX_STEP) op.invalid(`its ${name} is ${value}, but must be in 1..${MAX_STEP}`);
  }
  const span = (taps - 1) * dilation + 1;
  if (taps < 1 || span > 2 ** 30) op.invalid(`its window spans ${span} elements`);
  const outputSize = Math.ceil((padding === SAME ? inputSize : inputSize - span + 1) / step);
  if (outputSize < 1) op.invalid(`its window spans ${span} elements, but the input has ${inputSize}`);
  return { taps, step, dilation, padding: Math.max(0, (outputSize - 1) * step + span - inputSize) >> 1, outputSize };
}
