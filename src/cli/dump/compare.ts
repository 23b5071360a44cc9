import { basename } from "node:path";
import type { TensorData } from "../../model/index.js";
import type { Rounding } from "../../runtime/options.js";
import { malformed } from "../formats/wording.js";
import { type Difference, differenceOf } from "./difference.js";
import { type Dump, type Snapshot, holds } from "./folder.js";
import { readDumpedTensor } from "./read-tensor.js";

export interface TensorComparison {
  /** Absent for an input of the model, as is `operator`. */
  op?: number;
  operator?: string;
  input?: number;
  tensor: number;
  type: string;
  shape: readonly number[];
  file: string;
  difference?: Difference;
}

export interface Comparison {
  folder: string;
  rounding: Rounding;
  matches: boolean;
  /** Those that the dump has, in the order of execution. */
  tensors: TensorComparison[];
  /** How many the model has. */
  tensorCount: number;
  ignoredFiles: string[];
  first?: TensorComparison;
  /** Operators before `first` that the dump lacks. The cause may lie in one of them. */
  unchecked?: number[];
  /** Absent if an input differs. */
  otherRounding?: {
    rounding: Rounding;
    /** Whether `first` matches with it. */
    explains: boolean;
    /** The first tensor that differs with it, if any does. */
    first?: TensorComparison;
  };
}

interface Pair {
  /** In the list of snapshots. */
  position: number;
  file: string;
  theirs: TensorData;
}

/** `snapshotsWith` runs the model. `tolerance` applies to float tensors alone. */
export function compareDump(
  dump: Dump,
  rounding: Rounding,
  snapshotsWith: (rounding: Rounding) => Snapshot[],
  tolerance: number,
): Comparison {
  const snapshots = snapshotsWith(rounding);
  const pairs = pairUp(dump, snapshots);
  const compareAll = (ours: Snapshot[]): TensorComparison[] =>
    pairs.map(({ position, file, theirs }) => {
      const { operator, modelInput, tensor, type, shape, data } = ours[position];
      const difference = differenceOf(data, theirs, type === "float32" ? tolerance : 0);
      return {
        op: operator?.index,
        operator: operator?.type,
        input: modelInput,
        tensor,
        type,
        shape,
        file,
        difference,
      };
    });

  const tensors = compareAll(snapshots);
  const index = tensors.findIndex(({ difference }) => difference);
  const used = new Set(pairs.map(({ file }) => file));
  const ignoredFiles = [
    ...dump.ignored,
    ...dump.files.map(({ path }) => basename(path)).filter((name) => !used.has(name)),
  ];
  const comparison = {
    folder: dump.folder,
    rounding,
    matches: index < 0,
    tensors,
    tensorCount: snapshots.length,
    ignoredFiles,
  };
  if (index < 0) return comparison;
  const first = tensors[index];
  if (first.op === undefined) return { ...comparison, first };

  const present = new Set(tensors.map(({ op }) => op));
  const earlier = snapshots.slice(0, pairs[index].position).flatMap(({ operator }) => operator?.index ?? []);
  const unchecked = [...new Set(earlier)].filter((op) => !present.has(op));
  const other = rounding === "double" ? "single" : "double";
  const withOther = compareAll(snapshotsWith(other));
  const otherIndex = withOther.findIndex(({ difference }) => difference);
  const explains = otherIndex < 0 || otherIndex > index;
  return {
    ...comparison,
    first,
    unchecked,
    otherRounding: { rounding: other, explains, first: withOther[otherIndex] },
  };
}

function pairUp({ folder, files }: Dump, snapshots: readonly Snapshot[]): Pair[] {
  const pairs = files.flatMap((file) => {
    const position = snapshots.findIndex((snapshot) => holds(file, snapshot));
    if (position >= 0)
      return [{ position, file: basename(file.path), theirs: readDumpedTensor(file.path, snapshots[position]) }];
    // A dump of all tensors has the constants too.
    if (file.kind === "tensor") return [];
    malformed(`${file.path}: the model has no such tensor; is the dump from another model?`);
  });
  if (!pairs.some(({ position }) => snapshots[position].operator)) {
    malformed(`${folder}: no file holds an operator's output; name them op000.bin, tensor12.npy or output0.bin`);
  }
  return pairs.sort((a, b) => a.position - b.position);
}
