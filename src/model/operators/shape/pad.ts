import { prepareCopy, type Move } from "../../../kernels/reorg/copy.js";
import { denseLayout, insertion, slicing } from "../../../kernels/reorg/moves.js";
import { preparePad } from "../../../kernels/reorg/padding.js";
import { highestOf, lowestOf } from "../../../runtime/arrays.js";
import { storeIntegers } from "../../../runtime/space.js";
import { ALL_TYPES, labelOf, sameQuantization, type Slot, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { integerList, outputLike, spliced } from "./moving.js";

const REFLECT = 0;
const SYMMETRIC = 1;

/** The element that TFLM pads `output` with, unless told otherwise: the zero point of 8-bit types, else 0. */
export function defaultPadding(op: Preparation, output: Tensor): Slot {
  const { type, elementType } = output;
  const value = type === "int8" || type === "uint8" ? output.zeroPoint : 0;
  if (value < lowestOf(elementType) || value > highestOf(elementType)) {
    op.invalid(`${labelOf(output)} has the zero point ${value}, which is no ${type}`);
  }
  return { address: storeIntegers(op.space, [value, 0]) };
}

/** Reads the pairs (before, after) of input `index`, one for each of `rank` axes. */
export function readMargins(
  op: Preparation,
  index: number,
  name: string,
  rank: number,
): [before: number[], after: number[]] {
  const pairs = integerList(op, index, name, 2 * rank, 0);
  return [pairs.filter((_, i) => i % 2 === 0), pairs.filter((_, i) => i % 2 === 1)];
}

function paddedOutput(op: Preparation, input: Tensor): { output: Tensor; shape: number[]; before: number[] } {
  const [before, after] = readMargins(op, 1, "padding", input.shape.length);
  const shape = input.shape.map((size, axis) => before[axis] + size + after[axis]);
  return { output: outputLike(op, input, shape), shape, before };
}

function givenPadding(op: Preparation, output: Tensor): Slot {
  const value = op.input(2);
  op.checkType(value, output.type);
  if (value.count !== 1) op.invalid(`it pads with ${value.count} values, but needs one`);
  if (output.type === "int8" && !sameQuantization(value, output)) {
    op.unsupported("a padding value with another scale or zero point than the output");
  }
  return value;
}

function prepareConstantPad(op: Preparation): Step {
  op.checkCounts([2, 3]);
  const input = op.input(0);
  const { output, shape, before } = paddedOutput(op, input);
  const value = op.has(2) ? givenPadding(op, output) : defaultPadding(op, output);
  const run = preparePad(op.space, input.elementBytes, shape, input.shape, before);
  return () => run(output.address, input.address, value.address);
}

export const pad: Operator = { name: "PAD", types: ALL_TYPES, prepare: prepareConstantPad };

export const padV2: Operator = { name: "PADV2", types: ALL_TYPES, prepare: prepareConstantPad };

/**
 * Moves within the output that mirror its middle into its margins, `gap` elements from the edge. Inner axes come
 * first, so that outer ones copy whole rows with their margins.
 */
function reflections(
  op: Preparation,
  shape: number[],
  inner: readonly number[],
  before: number[],
  gap: number,
): Move[] {
  const moves: Move[] = [];
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const steps = shape.map((_, other) => (other === axis ? -1 : 1));
    const reflect = (count: number, to: number, from: number): void => {
      const most = inner[axis] - gap;
      if (count > most) op.invalid(`it mirrors ${count} elements of axis ${axis}, but there are only ${most}`);
      const box = spliced(inner, axis, shape.length, count, ...shape.slice(axis + 1));
      const { input } = slicing(box, shape, [...before.slice(0, axis), from], steps);
      moves.push({ shape: box, output: denseLayout(shape, [...before.slice(0, axis), to]), input });
    };
    const end = before[axis] + inner[axis];
    reflect(before[axis], 0, 2 * before[axis] - 1 + gap);
    reflect(shape[axis] - end, end, end - 1 - gap);
  }
  return moves;
}

export const mirrorPad: Operator = {
  name: "MIRROR_PAD",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const { output, shape, before } = paddedOutput(op, input);
    const mode = op.options("MirrorPad").byte(0);
    if (mode !== REFLECT && mode !== SYMMETRIC) op.unsupported(`the mode ${mode}`);
    const margins = reflections(op, shape, input.shape, before, mode === REFLECT ? 1 : 0);
    const copyMiddle = prepareCopy(op.space, input.elementBytes, [insertion(shape, input.shape, before)]);
    const copyMargins = prepareCopy(op.space, input.elementBytes, margins);
    return () => {
      copyMiddle(output.address, input.address);
      copyMargins(output.address, output.address);
    };
  },
};
