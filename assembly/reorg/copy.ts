// The strided copy of any rank and element size, to which every rearrangement of a tensor is reduced.

import { storeBytes } from "../arithmetic/lanes";
import { CopyAxis, CopyMethod, CopyPlan } from "./plan";
import { copyRuns } from "./runs";
import { transposePlane } from "./transpose";

const WINDOW_BYTES = 20;

export function copyStrided(output: usize, input: usize, planAddress: usize): void {
  const plan = changetype<CopyPlan>(planAddress);
  copyAlong(output, input, plan, changetype<CopyAxis>(plan.axes));
}

function copyAlong(output: usize, input: usize, plan: CopyPlan, axis: CopyAxis): void {
  const next = changetype<CopyAxis>(changetype<usize>(axis) + offsetof<CopyAxis>());
  if (changetype<usize>(axis) != plan.innerAxes) {
    for (let i = axis.count; i > 0; i--, output += axis.outputStride, input += axis.inputStride) {
      copyAlong(output, input, plan, next);
    }
  } else if (plan.method == CopyMethod.Runs) {
    copyRuns(output, axis.outputStride, input, axis.inputStride, 0, axis.count, plan.runBytes);
  } else if (plan.method == CopyMethod.Shuffle) {
    shuffleRow(output, input, plan, axis);
  } else {
    transposePlane(output, input, axis, next, plan.runBytes);
  }
}

/** Short runs, reversed, repeated, thinned out or interleaved. A store's spare bytes are overwritten by the next. */
function shuffleRow(output: usize, input: usize, plan: CopyPlan, axis: CopyAxis): void {
  const steps = plan.stepsPerVector;
  const outputStep = steps * axis.outputStride;
  const inputStep = steps * axis.inputStride;
  const end = output + axis.count * axis.outputStride;
  const lastInput = input + (axis.count - steps) * axis.inputStride;
  const windows = plan.windows;
  const windowsEnd = plan.windowsEnd;
  if (inputStep == 0) {
    const repeated = shuffleVector(input, windows, windowsEnd);
    for (; output + 16 <= end; output += outputStep) v128.store(output, repeated);
  } else {
    for (; output + 16 <= end; output += outputStep, input += inputStep) {
      v128.store(output, shuffleVector(input, windows, windowsEnd));
    }
  }
  // The last vector steps back over work already done, since a partial one would read far outside the input.
  for (; output < end; output += outputStep, input += inputStep) {
    if (output + outputStep > end) {
      output = end - outputStep;
      input = lastInput;
    }
    storeBytes(output, shuffleVector(input, windows, windowsEnd), outputStep);
  }
}


@inline
function shuffleVector(input: usize, window: usize, windowsEnd: usize): v128 {
  let bytes = shuffleWindow(input, window);
  while ((window += WINDOW_BYTES) < windowsEnd) bytes = v128.or(bytes, shuffleWindow(input, window));
  return bytes;
}


@inline
function shuffleWindow(input: usize, window: usize): v128 {
  return i8x16.swizzle(v128.load(input + load<usize>(window)), v128.load(window, 4));
}
