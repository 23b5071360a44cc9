// Rearrangements of dense tensors, written as moves for the strided copy. Their arguments have been checked.

import type { Shape } from "../shape.js";
import type { Layout, Move } from "./copy.js";

/** A dense, row-major tensor, seen from the element at `origin`. */
export function denseLayout(shape: Shape, origin: Shape = []): Layout {
  const strides = shape.map(() => 1);
  for (let axis = shape.length - 1; axis > 0; axis--) strides[axis - 1] = strides[axis] * shape[axis];
  return { offset: origin.reduce((offset, index, axis) => offset + index * strides[axis], 0), strides };
}

/** The move that undoes one which neither repeats nor reverses. */
export function inverse({ shape, output, input }: Move): Move {
  return { shape, output: input, input: output };
}

/** Writes a whole tensor into a larger one, from `origin` on. */
export function insertion(outputShape: Shape, inputShape: Shape, origin: Shape): Move {
  return { shape: inputShape, output: denseLayout(outputShape, origin), input: denseLayout(inputShape) };
}

/** Writes one value all over a box of a tensor. */
export function filling(outputShape: Shape, box: Shape = outputShape, origin: Shape = []): Move {
  return { shape: box, output: denseLayout(outputShape, origin), input: { offset: 0, strides: box.map(() => 0) } };
}

/** How many of `start`, `start + step`, ... come before `stop`. */
export function sliceLength(start: number, stop: number, step: number): number {
  return Math.max(0, Math.ceil((stop - start) / step));
}

/** Output index `i` of an axis is input index `start + i * step`. */
export function slicing(outputShape: Shape, inputShape: Shape, starts: Shape, steps: Shape): Move {
  const { offset, strides } = denseLayout(inputShape, starts);
  const input = { offset, strides: strides.map((stride, axis) => stride * steps[axis]) };
  return { shape: outputShape, output: denseLayout(outputShape), input };
}

/** Repeats the input's axes of size 1. Both shapes have the same rank. */
export function broadcasting(outputShape: Shape, inputShape: Shape): Move {
  const steps = inputShape.map((size) => (size === 1 ? 0 : 1));
  return slicing(outputShape, inputShape, [], steps);
}

/** Output axis `i` is input axis `permutation[i]`. */
export function transposition(inputShape: Shape, permutation: Shape): Move {
  const { strides } = denseLayout(inputShape);
  const shape = permutation.map((axis) => inputShape[axis]);
  return { shape, output: denseLayout(shape), input: { offset: 0, strides: permutation.map((axis) => strides[axis]) } };
}

/** Spreads the channels of each pixel of an NHWC tensor over a square of `block` by `block` pixels. */
export function depthToSpace([batches, height, width, channels]: Shape, block: number): Move {
  return transposition([batches, height, width, block, block, channels / block ** 2], [0, 1, 3, 2, 4, 5]);
}

/** An NHWC shape. One of three dimensions has no width, and gets that of 1. */
export function withWidth(shape: Shape): Shape {
  return shape.length === 3 ? [shape[0], shape[1], 1, shape[2]] : shape;
}

/**
 * Interleaves the batches of an NHWC tensor as blocks of pixels, dropping `crops` rows and columns in front and
 * whatever does not fit behind.
 */
export function batchToSpace(spaceShape: Shape, batchShape: Shape, block: Shape, crops: Shape): Move[] {
  const [batches, , , channels] = spaceShape;
  const [, blockRows, blockColumns] = batchShape;
  const [batchStride, rowStride, columnStride] = denseLayout(spaceShape).strides;
  const outputStrides = [rowStride, columnStride, batchStride, block[0] * rowStride, block[1] * columnStride, 1];
  const splitBatch = [block[0], block[1], batches, blockRows, blockColumns, channels];
  return blockRanges(spaceShape[1], blockRows, block[0], crops[0]).flatMap((rows) =>
    blockRanges(spaceShape[2], blockColumns, block[1], crops[1]).map((columns) => ({
      shape: [rows.phases, columns.phases, batches, rows.blocks, columns.blocks, channels],
      output: { offset: rows.start * rowStride + columns.start * columnStride, strides: outputStrides },
      input: denseLayout(splitBatch, [rows.firstPhase, columns.firstPhase, 0, rows.firstBlock, columns.firstBlock]),
    })),
  );
}

/** Some whole blocks, or some of the places (phases) in one block. */
interface BlockRange {
  /** Counted after cropping. */
  readonly start: number;
  readonly firstBlock: number;
  readonly blocks: number;
  readonly firstPhase: number;
  readonly phases: number;
}

/** What a crop leaves of an axis: at most the end of a block, whole blocks, and the start of a block. */
function blockRanges(size: number, blockCount: number, blockSize: number, crop: number): BlockRange[] {
  const ranges: BlockRange[] = [];
  const end = Math.min(crop + size, blockCount * blockSize);
  for (let position = crop; position < end;) {
    const firstPhase = position % blockSize;
    const phases = Math.min(blockSize - firstPhase, end - position);
    const blocks = phases === blockSize ? Math.floor((end - position) / blockSize) : 1;
    ranges.push({ start: position - crop, firstBlock: Math.floor(position / blockSize), blocks, firstPhase, phases });
    position += blocks * phases;
  }
  return ranges;
}
