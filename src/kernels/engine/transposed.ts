// A transposed convolution scatters each input over the output. Seen from the output it is several ordinary
// convolutions: outputs that lie a stride apart (a phase) all meet the same subset of the taps, in reverse order.

import { elementBytes } from "../../runtime/arrays.js";
import type { Space } from "../../runtime/space.js";
import { POINT, type Axis, type Convolution, type Task } from "./description.js";
import { prepareConvolution } from "./convolution.js";

/** One phase of one axis. A step is 1 where there is no second element, so that huge strides go no further. */
interface Phase {
  readonly firstOutput: number;
  readonly outputStep: number;
  readonly outputs: number;
  readonly lastTap: number;
  readonly tapStep: number;
  readonly axis: Axis;
}

/** The phases that meet a tap, of which there are no more than taps. */
function phasesOf({ taps, step, padding }: Axis, inputSize: number, outputSize: number): Phase[] {
  const phases: Phase[] = [];
  for (let firstTap = 0; firstTap < Math.min(step, taps); firstTap++) {
    // The input whose tap `firstTap` lands on the phase's first output.
    const firstInput = Math.ceil((padding - firstTap) / step);
    const firstOutput = firstInput * step - padding + firstTap;
    const outputs = Math.ceil((outputSize - firstOutput) / step);
    const phaseTaps = Math.ceil((taps - firstTap) / step);
    if (outputs < 1) continue;
    phases.push({
      firstOutput,
      outputStep: outputs > 1 ? step : 1,
      outputs,
      lastTap: firstTap + (phaseTaps - 1) * step,
      tapStep: phaseTaps > 1 ? step : 1,
      axis: { ...POINT, taps: phaseTaps, padding: Math.max(phaseTaps - 1 - firstInput, -inputSize) },
    });
  }
  return phases;
}

function phaseConvolution(whole: Convolution, row: Phase, column: Phase): Convolution {
  const { weights, output } = whole;
  const lastTap = row.lastTap * weights.rowStride + column.lastTap * weights.columnStride;
  return {
    ...whole,
    weights: {
      ...weights,
      address: weights.address + lastTap * elementBytes(weights.type),
      rowStride: -row.tapStep * weights.rowStride,
      columnStride: -column.tapStep * weights.columnStride,
    },
    rows: row.axis,
    columns: column.axis,
    output: {
      ...output,
      height: row.outputs,
      width: column.outputs,
      rowStride: row.outputStep * output.rowStride,
      columnStride: column.outputStep * output.columnStride,
    },
  };
}

/** Gives every output its bias alone: the one tap always lies past the input. */
function biasConvolution(whole: Convolution): Convolution {
  const input = { ...whole.input, height: 1, width: 1, channels: 1 };
  return { ...whole, input, rows: { ...POINT, padding: -1 }, columns: POINT };
}

/**
 * Here the axes describe the scatter: tap `i` of input `p` adds to output `p * step - padding + i`, if that exists.
 * Their dilation must be 1.
 */
export function prepareTransposedConvolution(space: Space, convolution: Convolution): Task {
  const { input, output } = convolution;
  const rowPhases = phasesOf(convolution.rows, input.height, output.height);
  const columnPhases = phasesOf(convolution.columns, input.width, output.width);

  const parts: { task: Task; offset: number }[] = [];
  let covered = 0;
  for (const row of rowPhases) {
    for (const column of columnPhases) {
      parts.push({
        task: prepareConvolution(space, phaseConvolution(convolution, row, column)),
        offset:
          (row.firstOutput * output.rowStride + column.firstOutput * output.columnStride) * elementBytes(output.type),
      });
      covered += row.outputs * column.outputs;
    }
  }
  if (covered < output.height * output.width) {
    parts.unshift({ task: prepareConvolution(space, biasConvolution(convolution)), offset: 0 });
  }

  return {
    scratchBytes: parts.reduce((most, { task }) => Math.max(most, task.scratchBytes), 0),
    run(outputAddress, inputAddress, scratch) {
      for (let i = 0; i < parts.length; i++) parts[i].task.run(outputAddress + parts[i].offset, inputAddress, scratch);
    },
  };
}
