import { clamp } from "../../../runtime/numbers.js";
import { storeArray, storeIntegers } from "../../../runtime/space.js";
import type { Operator } from "../operator.js";
import { readResizing, scaledPosition, type ResizedAxis } from "./resize.js";

/** The integer form measures positions in these parts of a pixel. */
const PARTS = 1024;

/** For each output pixel of an axis, the two input pixels around it, and how far it is past the first. */
interface Samples {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
  readonly fractions: Float32Array;
}

function integerPosition({ span, steps }: ResizedAxis, index: number, centre: number): number {
  const step = Math.floor((PARTS * span + (steps >> 1)) / steps);
  return (index * step + Math.floor(step * centre)) / PARTS - centre;
}

function floatPosition(axis: ResizedAxis, index: number, centre: number): number {
  return Math.fround(scaledPosition(axis, index, centre) - centre);
}

function sample(axis: ResizedAxis, centre: number, isFloat: boolean): Samples {
  const { inputSize, outputSize } = axis;
  const samples = {
    lower: new Int32Array(outputSize),
    upper: new Int32Array(outputSize),
    fractions: new Float32Array(outputSize),
  };
  // A rounded step can lead past the last pixel, where TFLM would read outside its input.
  const inside = (pixel: number): number => clamp(pixel, 0, inputSize - 1);
  for (let i = 0; i < outputSize; i++) {
    const position = (isFloat ? floatPosition : integerPosition)(axis, i, centre);
    samples.lower[i] = inside(Math.floor(position));
    samples.upper[i] = inside(Math.ceil(position));
    samples.fractions[i] = position - samples.lower[i];
  }
  return samples;
}

export const resizeBilinear: Operator = {
  name: "RESIZE_BILINEAR",
  types: ["int8", "float32"],
  prepare(op) {
    const options = op.options("ResizeBilinear");
    const [alignsCorners, hasHalfPixelCentres] = [options.bool(2), options.bool(3)];
    if (alignsCorners && hasHalfPixelCentres) op.invalid("it sets both align_corners and half_pixel_centers");
    const { input, output, rows, columns } = readResizing(op, alignsCorners);
    const isFloat = input.type === "float32";
    const [ys, xs] = [rows, columns].map((axis) => sample(axis, hasHalfPixelCentres ? 0.5 : 0, isFloat));
    op.countOperations(8 * output.count);

    const { wasm, heap } = op.runtime;
    const [batches, height, width, channels] = input.shape;
    const pixelBytes = channels * input.elementBytes;
    const rowLength = columns.outputSize * channels;
    const rowBytes = rowLength * input.elementBytes;
    const columnFractions = op.space.reserve(4 * rowLength);
    for (let i = 0; i < rowLength; i++) {
      heap.data.setFloat32(columnFractions + 4 * i, xs.fractions[Math.floor(i / channels)], true);
    }
    const rowFractions = storeArray(op.space, ys.fractions);
    const [leftColumns, rightColumns] = [xs.lower, xs.upper].map((pixels) => storeIntegers(op.space, pixels));

    // An input row is spread to the output's width, as its left and then its right neighbours, so that blending is
    // dense however few the channels. Adjacent rows differ in parity, so two are kept.
    const spread = op.scratch(4 * rowBytes);
    const held = [-1, -1];
    const spreadRow = (row: number): number => {
      const address = spread.address + 2 * rowBytes * (row & 1);
      if (held[row & 1] !== row) {
        const source = input.address + row * width * pixelBytes;
        wasm.gatherRuns(address, source, leftColumns, columns.outputSize, pixelBytes);
        wasm.gatherRuns(address + rowBytes, source, rightColumns, columns.outputSize, pixelBytes);
        held[row & 1] = row;
      }
      return address;
    };
    const blend = isFloat ? wasm.blendFloatRows : wasm.blendInt8Rows;
    return () => {
      held.fill(-1);
      let target = output.address;
      for (let top = 0; top < batches * height; top += height) {
        for (let y = 0; y < rows.outputSize; y++, target += rowBytes) {
          const above = spreadRow(top + ys.lower[y]);
          blend(target, above, spreadRow(top + ys.upper[y]), columnFractions, rowFractions + 4 * y, rowLength);
        }
      }
    };
  },
};
