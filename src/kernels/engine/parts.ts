// Cutting a convolution's output into parts, and laying out the input that a part stages.

import { roundUp } from "../../runtime/numbers.js";
import type { Axis, Convolution, Cube } from "./description.js";

/** A part's staged input and sums should stay in the first-level cache, beside a panel of weights. */
const PART_BYTES = 24576;
/** The multiply takes four pixels at a time. */
const QUAD = 4;

/** One axis of a part. */
export interface Span {
  readonly outputs: number;
  readonly isGathered: boolean;
  /** How many inputs are staged, and the window's step and dilation among them. */
  readonly length: number;
  readonly step: number;
  readonly dilation: number;
}

/** Gathering each output's taps bounds the staged length, however far steps and dilations reach. */
export function spanOf({ taps, step, dilation }: Axis, outputs: number): Span {
  const whole = (outputs - 1) * step + (taps - 1) * dilation + 1;
  if (whole <= outputs * taps) return { outputs, isGathered: false, length: whole, step, dilation };
  return { outputs, isGathered: true, length: outputs * taps, step: taps, dilation: 1 };
}

/** Rows and columns of a part of like size: whole rows, or a piece of one. Pixels may as well be tiles. */
export function choosePart(height: number, width: number, bytesPerPixel: number, fewest: number): [number, number] {
  const wanted = Math.max(PART_BYTES / bytesPerPixel, fewest);
  if (width >= wanted) return [1, Math.min(roundUp(Math.floor(width / Math.round(width / wanted)), QUAD), width)];
  const rowsForQuads = QUAD / Math.min(width & -width, QUAD);
  const rows = height / Math.max(Math.round((height * width) / wanted), 1);
  return [Math.min(roundUp(rows, rowsForQuads), height), width];
}

const isPoint = ({ taps, step, padding }: Axis): boolean => taps === 1 && step === 1 && padding === 0;

const hasEvenRows = (cube: Cube): boolean => cube.rowStride === cube.width * cube.columnStride;

const asOneRow = (cube: Cube): Cube => ({ ...cube, height: 1, width: cube.height * cube.width });

function transposed(cube: Cube): Cube {
  return {
    ...cube,
    height: cube.width,
    width: cube.height,
    rowStride: cube.columnStride,
    columnStride: cube.rowStride,
  };
}

/** The same convolution, with rows as long as can be, since each row has a cost of its own. */
export function withLongRows(convolution: Convolution): Convolution {
  const { input, output, weights, rows, columns } = convolution;
  if (output.height === 1) return convolution;
  if (output.width === 1 && columns.taps === 1) {
    const turned = { ...weights, rowStride: weights.columnStride, columnStride: weights.rowStride };
    const cubes = { input: transposed(input), output: transposed(output) };
    return { ...convolution, ...cubes, weights: turned, rows: columns, columns: rows };
  }
  const keepsShape = input.height === output.height && input.width === output.width;
  if (keepsShape && isPoint(rows) && isPoint(columns) && hasEvenRows(input) && hasEvenRows(output)) {
    return { ...convolution, input: asOneRow(input), output: asOneRow(output) };
  }
  return convolution;
}
