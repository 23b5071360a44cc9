// Where the tiles of a layer really lie. The planner prices these, and the compiler walks them.

import { inputsFor, isDepthwise, type Layer, type LayerAxis } from "../layer.js";

export interface Span {
  readonly start: number;
  readonly size: number;
}

/** The filters of one core. */
export interface FilterSpan extends Span {
  /** Cores with the same group read the same input. */
  readonly group: number;
}

export function whole(size: number): Span {
  return { start: 0, size };
}

/** Pieces of `size`, the last of which may be shorter. */
export function split(span: Span, size: number): Span[] {
  const end = span.start + span.size;
  const pieces: Span[] = [];
  for (let start = span.start; start < end; start += size) pieces.push({ start, size: Math.min(size, end - start) });
  return pieces;
}

/** The inputs under some outputs. It starts below 0 or ends beyond the input where there is padding. */
export function inputSpan(axis: LayerAxis, outputs: Span): Span {
  return { start: outputs.start * axis.step - axis.padding, size: inputsFor(axis, outputs.size) };
}

/**
 * Deals a cluster's filters to its cores, a tile each in every round. A tile stays inside its group, unless the layer
 * is depthwise.
 */
export function filterRounds(layer: Layer, slice: Span, tileFilters: number, cores: number): FilterSpan[][] {
  const groupFilters = layer.outputChannels / layer.groups;
  const end = slice.start + slice.size;
  const rounds: FilterSpan[][] = [];
  for (let start = slice.start, core = 0; start < end; core = (core + 1) % cores) {
    const group = Math.floor(start / groupFilters);
    const limit = isDepthwise(layer) ? end : Math.min(end, (group + 1) * groupFilters);
    const size = Math.min(tileFilters, limit - start);
    if (core === 0) rounds.push([]);
    rounds[rounds.length - 1].push({ start, size, group });
    start += size;
  }
  return rounds;
}

/** How many cores, from `core` on, one read of an input tile serves. */
export function coresServed(round: readonly FilterSpan[], core: number, multicast: boolean): number {
  let served = 1;
  while (multicast && round[core + served]?.group === round[core].group) served++;
  return served;
}
