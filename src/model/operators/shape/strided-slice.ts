import { sliceLength, slicing } from "../../../kernels/reorg/moves.js";
import { clamp } from "../../../runtime/numbers.js";
import { ALL_TYPES } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { copyStep, integerList, outputLike } from "./moving.js";

const OPTIONS = { beginMask: 0, endMask: 1, ellipsisMask: 2, newAxisMask: 3, shrinkMask: 4, isOffset: 5 };
/** A mask has one bit for each entry. */
const MOST_ENTRIES = 32;

/** One item between the brackets of `input[...]` in Python. A missing bound is `null`. */
interface Entry {
  readonly kind: "range" | "index" | "newAxis" | "ellipsis";
  readonly begin: number | null;
  readonly end: number | null;
  readonly step: number;
}

/** What is taken of one input axis. */
interface Range {
  readonly start: number;
  readonly count: number;
  readonly step: number;
}

const WHOLE_AXIS: Entry = { kind: "range", begin: null, end: null, step: 1 };

function readEntries(op: Preparation): Entry[] {
  const options = op.options("StridedSlice");
  const begins = op.integers(1);
  if (begins.length > MOST_ENTRIES) op.invalid(`its start has ${begins.length} values`);
  const ends = integerList(op, 2, "end", begins.length);
  const steps = integerList(op, 3, "stride", begins.length);
  return begins.map((begin, i) => {
    const isSet = (mask: number): boolean => ((options.int(mask) >> i) & 1) === 1;
    if (isSet(OPTIONS.ellipsisMask)) return { ...WHOLE_AXIS, kind: "ellipsis" };
    if (isSet(OPTIONS.newAxisMask)) return { ...WHOLE_AXIS, kind: "newAxis" };
    if (steps[i] === 0) op.invalid(`stride ${i} is 0`);
    return {
      kind: isSet(OPTIONS.shrinkMask) ? "index" : "range",
      begin: isSet(OPTIONS.beginMask) ? null : begin,
      end: isSet(OPTIONS.endMask) ? null : ends[i],
      step: steps[i],
    };
  });
}

/** Spells out the axes that the ellipsis stands for. Without one, they are the last. */
function expandEllipsis(op: Preparation, entries: readonly Entry[], rank: number): Entry[] {
  const ellipses = entries.filter(({ kind }) => kind === "ellipsis").length;
  if (ellipses > 1) op.invalid("its ellipsis mask has more than one bit");
  const named = entries.filter(({ kind }) => kind === "range" || kind === "index").length;
  if (named > rank) op.invalid(`it slices ${named} axes, but its input has ${rank}`);
  const others = Array<Entry>(rank - named).fill(WHOLE_AXIS);
  return ellipses === 0 ? [...entries, ...others] : entries.flatMap((e) => (e.kind === "ellipsis" ? others : e));
}

/** Bounds count from the end if negative, and are then clamped. If `isOffset`, the end counts from the start. */
function rangeOf({ kind, begin, end, step }: Entry, size: number, isOffset: boolean): Range {
  const [first, beyond] = step > 0 ? [0, size] : [size - 1, -1];
  const lowest = Math.min(beyond, 0);
  const bound = (index: number): number => clamp(index < 0 ? index + size : index, lowest, lowest + size);
  const start = begin === null ? first : bound(begin);
  if (kind === "index") return { start, count: start === beyond ? 0 : 1, step: 1 };
  const stop = end === null ? beyond : bound(isOffset ? start + end : end);
  return { start, count: sliceLength(start, stop, step), step };
}

export const stridedSlice: Operator = {
  name: "STRIDED_SLICE",
  types: ALL_TYPES,
  note: "All five masks and `offset`, as TensorFlow defines them.",
  prepare(op) {
    op.checkCounts(4);
    const input = op.input(0);
    const isOffset = op.options("StridedSlice").bool(OPTIONS.isOffset);
    const ranges: Range[] = [];
    const shape = expandEllipsis(op, readEntries(op), input.shape.length).flatMap((entry) => {
      if (entry.kind === "newAxis") return 1;
      const size = input.shape[ranges.length];
      const range = rangeOf(entry, size, isOffset);
      if (entry.kind === "index" && range.count === 0) {
        op.invalid(`it takes index ${entry.begin} of axis ${ranges.length}, which has ${size} elements`);
      }
      ranges.push(range);
      return entry.kind === "index" ? [] : range.count;
    });
    const all = (field: keyof Range): number[] => ranges.map((range) => range[field]);
    const move = slicing(all("count"), input.shape, all("start"), all("step"));
    return copyStep(op, outputLike(op, input, shape), input, [move]);
  },
};
