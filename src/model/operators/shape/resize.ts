// What both ways of resizing an image share.

import type { Tensor } from "../../tensor.js";
import type { Preparation } from "../operator.js";
import { integerList, outputLike } from "./moving.js";

/** What it costs to place one output row or column at load, and to call wasm for a row in each run. */
const OPERATIONS_PER_POSITION = 200;

/** How the pixels of one axis line up. */
export interface ResizedAxis {
  readonly inputSize: number;
  readonly outputSize: number;
  /** The output's step is `span / steps` input pixels. */
  readonly span: number;
  readonly steps: number;
}

interface Resizing {
  readonly input: Tensor;
  readonly output: Tensor;
  readonly rows: ResizedAxis;
  readonly columns: ResizedAxis;
}

export function readResizing(op: Preparation, alignsCorners: boolean): Resizing {
  op.checkCounts(2);
  const input = op.input(0);
  op.checkRank(input, 4);
  const [batches, inputHeight, inputWidth, channels] = input.shape;
  const [height, width] = integerList(op, 1, "size", 2, 1);
  const output = outputLike(op, input, [batches, height, width, channels]);
  op.countOperations(OPERATIONS_PER_POSITION * (batches * height + width));
  const axis = (inputSize: number, outputSize: number): ResizedAxis => {
    const corner = alignsCorners && outputSize > 1 ? 1 : 0;
    return { inputSize, outputSize, span: inputSize - corner, steps: outputSize - corner };
  };
  return { input, output, rows: axis(inputHeight, height), columns: axis(inputWidth, width) };
}

/** Where TFLM samples for an output pixel, in float32. `centre` is 0.5 for half-pixel centres, else 0. */
export function scaledPosition({ span, steps }: ResizedAxis, index: number, centre: number): number {
  const { fround } = Math;
  return fround(fround(fround(index) + centre) * fround(fround(span) / fround(steps)));
}
