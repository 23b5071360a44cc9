import { broadcasting } from "../../../kernels/reorg/moves.js";
import { storeIntegers } from "../../../runtime/space.js";
import { ALL_TYPES } from "../../tensor.js";
import type { Operator } from "../operator.js";
import { copyStep } from "./moving.js";
import { readResizing, scaledPosition, type ResizedAxis } from "./resize.js";

function nearestPixels(axis: ResizedAxis, alignsCorners: boolean, hasHalfPixelCentres: boolean): Int32Array {
  const round = alignsCorners ? Math.round : Math.floor;
  const centre = hasHalfPixelCentres ? 0.5 : 0;
  return new Int32Array(axis.outputSize).map((_, i) =>
    Math.min(round(scaledPosition(axis, i, centre)), axis.inputSize - 1),
  );
}

/** Whether every pixel is repeated equally often. */
function isRepetition(pixels: Int32Array, { inputSize, outputSize }: ResizedAxis): boolean {
  const factor = outputSize / inputSize;
  return Number.isInteger(factor) && pixels.every((pixel, i) => pixel === Math.floor(i / factor));
}

export const resizeNearestNeighbor: Operator = {
  name: "RESIZE_NEAREST_NEIGHBOR",
  types: ALL_TYPES,
  prepare(op) {
    const options = op.options("ResizeNearestNeighbor");
    const { input, output, rows, columns } = readResizing(op, options.bool(0));
    const [ys, xs] = [rows, columns].map((axis) => nearestPixels(axis, options.bool(0), options.bool(1)));
    const [batches, height, width, channels] = input.shape;
    if (isRepetition(ys, rows) && isRepetition(xs, columns)) {
      const repeated = [batches * height, ys.length / height, width, xs.length / width, channels];
      return copyStep(op, output, input, [broadcasting(repeated, [batches * height, 1, width, 1, channels])]);
    }

    const { wasm } = op.runtime;
    const columnIndices = storeIntegers(op.space, xs);
    const pixelBytes = channels * input.elementBytes;
    const rowBytes = xs.length * pixelBytes;
    return () => {
      let target = output.address;
      for (let batch = 0; batch < batches; batch++) {
        for (let y = 0; y < ys.length; y++, target += rowBytes) {
          const source = input.address + (batch * height + ys[y]) * width * pixelBytes;
          if (y > 0 && ys[y] === ys[y - 1]) wasm.moveBytes(target, target - rowBytes, rowBytes);
          else wasm.gatherRuns(target, source, columnIndices, xs.length, pixelBytes);
        }
      }
    };
  },
};
