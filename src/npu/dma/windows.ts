// The loops of a sliding window over a planar tensor, shared by the tensor descriptor and the convolution patterns.

import type { BoundedAxis, Loop } from "./descriptor.js";
import { fault } from "./fault.js";

interface WindowAxis {
  /** The field to blame if the window does not fit. */
  readonly field: string;
  readonly size: number;
  readonly byteStride: number;
  readonly taps: number;
  readonly step: number;
  readonly dilation: number;
  readonly padBefore: number;
  readonly padAfter: number;
  /** Stretches the input by repeating its elements or, with `holes`, by putting fill between them. */
  readonly spacing?: number;
  readonly holes?: boolean;
}

interface WindowWalk {
  readonly axis: Required<BoundedAxis>;
  readonly positions: Loop;
  readonly taps: Loop;
}

/** The bounded axis number `index`, and the two loops that move along it. */
export function windowWalk(index: number, window: WindowAxis): WindowWalk {
  const { size, taps, step, dilation, padBefore, padAfter, spacing = 1, holes = false } = window;
  const stretched = holes ? (size - 1) * spacing + 1 : size * spacing;
  const room = padBefore + stretched + padAfter;
  const span = (taps - 1) * dilation + 1;
  if (span > room) fault(window.field, taps, `fit the padded input: the window spans ${span} of ${room}`);
  return {
    axis: { size, stride: window.byteStride, start: 0 - padBefore, spacing, holes },
    positions: { count: Math.floor((room - span) / step) + 1, axis: index, step },
    taps: { count: taps, axis: index, step: dilation },
  };
}

/** The same loops, writing one element after another. */
export function writingDensely(loops: readonly Loop[], elementBytes: number): Required<Loop>[] {
  const dense: Required<Loop>[] = [];
  let destinationStride = elementBytes;
  for (let i = loops.length - 1; i >= 0; i--) {
    const { count, sourceStride = 0, axis = 0, step = 0 } = loops[i];
    dense.unshift({ count, sourceStride, destinationStride, axis, step });
    destinationStride *= count;
  }
  return dense;
}
