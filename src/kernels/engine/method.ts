// What a way of computing a convolution decides. task.ts does all that they share.

import { elementBytes } from "../../runtime/arrays.js";
import { ElementType, type Method } from "../../runtime/generated/abi.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Convolution } from "./description.js";
import { sumTypeOf } from "./output-stage.js";
import type { Span } from "./parts.js";

export const LANE_BYTES = 4;
/** Among the offsets of single weights: a weight of 0, which fills up a lane. */
export const NO_WEIGHT = -(2 ** 31);

/** How inputs meet weights: see assembly/matmul/dot.ts. */
export interface Lanes {
  readonly type: ElementType;
  /** Added to each input on its way into a lane. */
  readonly inputOffset: number;
}

/** The order in which a filter's weights are packed: runs of adjacent weights, or single ones. Offsets are bytes. */
export interface WeightOrder {
  readonly runOffsets: readonly number[];
  readonly runLength: number;
  readonly steps: number;
}

export interface Recipe {
  readonly method: Method;
  readonly lanes: Lanes;
  readonly rows: Span;
  readonly columns: Span;
  /** How many times each input channel is staged. */
  readonly repeats: number;
  readonly stagedRowBytes: number;
  readonly order: WeightOrder;
  /** Byte offsets in the multiply's input: of each step in a window, and of each window. */
  readonly stepOffsets: readonly number[];
  readonly pixelOffsets: readonly number[];
  /** Whether weights for 16-bit lanes stay bytes until they are loaded. */
  readonly isCompact?: boolean;
  /** For Winograd: a tile's transformed input and sums. */
  readonly tile?: { readonly inputBytes: number; readonly sumBytes: number };
}

export function hasByteInputAndNarrowSums({ input, stage, output }: Convolution): boolean {
  return elementBytes(input.type) === 1 && sumTypeOf(stage, output) === ElementType.Int32;
}

/** 16-bit lanes take any integers, and floats their own. */
export function generalLanes({ input, inputZeroBias }: Convolution): Lanes {
  const type = input.type === ElementType.Float32 ? ElementType.Float32 : ElementType.Int16;
  return { type, inputOffset: inputZeroBias };
}

/** Byte lanes, twice as fast, where the build has them and the operands fit: signed weights, unsigned inputs. */
export function byteLanes(runtime: Runtime, convolution: Convolution): Lanes | undefined {
  const { input, inputZeroBias, weights } = convolution;
  const inputOffset = input.type === ElementType.Int8 ? 128 : 0;
  const padding = inputOffset - inputZeroBias;
  const fits = weights.type === ElementType.Int8 && weights.zeroBias === 0 && padding >= 0 && padding <= 255;
  if (runtime.simd !== "relaxed" || !fits || !hasByteInputAndNarrowSums(convolution)) return undefined;
  return { type: ElementType.Uint8, inputOffset };
}

export function elementsPerLane(lanes: Lanes): number {
  return LANE_BYTES / elementBytes(lanes.type);
}

/** `row * rowStep + column * columnStep`, row by row. */
export function gridOffsets(rows: number, rowStep: number, columns: number, columnStep: number): number[] {
  const offsets: number[] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) offsets.push(row * rowStep + column * columnStep);
  }
  return offsets;
}

/** The staged input's row size, and where each pixel's window starts in it. */
export function stagedWindows(
  rows: Span,
  columns: Span,
  pixelBytes: number,
): Pick<Recipe, "rows" | "columns" | "stagedRowBytes" | "pixelOffsets"> {
  const stagedRowBytes = columns.length * pixelBytes;
  const pixelOffsets = gridOffsets(
    rows.outputs,
    rows.step * stagedRowBytes,
    columns.outputs,
    columns.step * pixelBytes,
  );
  return { rows, columns, stagedRowBytes, pixelOffsets };
}
