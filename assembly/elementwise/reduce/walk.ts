// Reductions. The host merges neighbouring axes, so that kept and reduced ones alternate. The last two form a matrix,
// of which either each row or each column is folded into one result; the walk visits these matrices in memory order.

import { ElementType, at, sizeLog2 } from "../../arithmetic/lanes";
import { foldExtremes, startExtremes } from "./extremes";
import { foldSums } from "./sums";

export const enum Reducer {
  /** Its results are Int32, or Float32 for floats. The others keep the input's type. */
  Sum,
  Maximum,
  Minimum,
}


@unmanaged
export class ReductionWalk {
  reducer: Reducer;
  type: ElementType;
  /** The axes outside the matrix: their extents, and the bytes that a step moves in the results, 0 if reduced. */
  outerAxes: i32;
  extents: usize;
  resultStrides: usize;
  rows: i32;
  columns: i32;
  /** 1 if there is a result for each row, 0 if for each column. */
  foldsRows: i32;
  resultBytes: i32;
}

/** Returns where the input of this axis ends. */
function foldAxis(walk: ReductionWalk, axis: i32, results: usize, input: usize): usize {
  if (axis < walk.outerAxes) {
    for (let remaining = load<i32>(at<i32>(walk.extents, axis)); remaining > 0; remaining--) {
      input = foldAxis(walk, axis + 1, results, input);
      results += load<i32>(at<i32>(walk.resultStrides, axis));
    }
    return input;
  }
  const rowBytes = walk.columns << sizeLog2(walk.type);
  const foldsRows = walk.foldsRows != 0;
  if (walk.reducer == Reducer.Sum) foldSums(walk.type, foldsRows, results, input, walk.rows, rowBytes);
  else foldExtremes(walk.type, walk.reducer == Reducer.Minimum, foldsRows, results, input, walk.rows, rowBytes);
  return input + walk.rows * rowBytes;
}

/** Folds `input` into results that hold those of earlier inputs. */
export function continueReduction(walk: ReductionWalk, results: usize, input: usize): void {
  foldAxis(walk, 0, results, input);
}

export function reduceElements(walk: ReductionWalk, results: usize, input: usize): void {
  if (walk.reducer == Reducer.Sum) memory.fill(results, 0, walk.resultBytes);
  else startExtremes(walk.type, walk.reducer == Reducer.Minimum, results, walk.resultBytes);
  continueReduction(walk, results, input);
}
