import { arrayTypeOf, highestOf, lowestOf } from "../../runtime/arrays.js";
import { ElementType, PoolKind, Pooling } from "../../runtime/generated/abi.js";
import { roundUp } from "../../runtime/numbers.js";
import { storeStruct, type Space } from "../../runtime/space.js";
import type { Task } from "../engine/description.js";

const FLOAT32_MAX = 3.4028234663852886e38;

/** What a caller says about a pooling. */
type PoolDescription = Omit<Pooling, "ofEmptyWindow">;

/** Whether the narrow sums of `poolByChannel` are exact for these windows, or for floats accurate. */
function fitsNarrowSums({ kind, type, height, width, rowTaps, columnTaps }: PoolDescription): boolean {
  if (kind !== PoolKind.Average) return kind === PoolKind.Maximum;
  const columns = Math.min(columnTaps, width);
  const count = Math.min(rowTaps, height) * columns;
  return arrayTypeOf(type).BYTES_PER_ELEMENT === 1 ? columns <= 128 && count <= 65536 : count < 512;
}

/** `poolByRow` reads every column, and so pays only where lanes would be idle and the windows skip little. */
function isFasterByRow({ channels, columnStep, columnTaps }: PoolDescription): boolean {
  return channels < 4 && columnStep <= 2 * columnTaps;
}

/** A pooling for a kernel call or a model. */
export function preparePooling(space: Space, pooling: PoolDescription): Task {
  const { wasm } = space.runtime;
  const lowestValue = pooling.type === ElementType.Float32 ? -FLOAT32_MAX : lowestOf(pooling.type);
  const ofEmptyWindow = pooling.kind === PoolKind.Maximum ? lowestValue : 0;
  const struct = storeStruct(space, Pooling, { ...pooling, ofEmptyWindow });
  if (fitsNarrowSums(pooling) && !isFasterByRow(pooling)) {
    return { scratchBytes: 0, run: (output, input) => wasm.poolByChannel(struct, output, input) };
  }
  return {
    scratchBytes: 16 * roundUp(pooling.width * pooling.channels, 4),
    run: (output, input, scratch) => wasm.poolByRow(struct, output, input, scratch),
  };
}

/** Limits that change no value of `type`. */
export function wholeRange(type: ElementType): [lowest: number, highest: number] {
  return type === ElementType.Float32 ? [-Infinity, Infinity] : [lowestOf(type), highestOf(type)];
}
