import { BLOCK_ALIGNMENT } from "../../runtime/heap.js";
import { roundUp } from "../../runtime/numbers.js";

/** Memory that is in use from step `first` to step `last`. */
export interface Lifetime {
  readonly byteLength: number;
  readonly first: number;
  last: number;
}

interface MemoryPlan {
  readonly byteLength: number;
  readonly offsets: ReadonlyMap<Lifetime, number>;
}

/** Lets buffers share memory unless their lifetimes overlap: largest first, each in the lowest gap that holds it. */
export function planMemory(lifetimes: readonly Lifetime[]): MemoryPlan {
  const offsets = new Map<Lifetime, number>();
  /** In order of `start`. */
  const placed: { start: number; end: number; first: number; last: number }[] = [];
  let byteLength = 0;
  for (const lifetime of [...lifetimes].sort((a, b) => b.byteLength - a.byteLength)) {
    const { first, last } = lifetime;
    const size = roundUp(lifetime.byteLength, BLOCK_ALIGNMENT);
    let start = 0;
    let position = 0;
    for (let i = 0; i < placed.length && placed[i].start < start + size; i++) {
      const other = placed[i];
      if (other.first <= last && first <= other.last && other.end > start) start = other.end;
    }
    while (position < placed.length && placed[position].start < start) position++;
    placed.splice(position, 0, { start, end: start + size, first, last });
    offsets.set(lifetime, start);
    byteLength = Math.max(byteLength, start + lifetime.byteLength);
  }
  return { byteLength, offsets };
}
