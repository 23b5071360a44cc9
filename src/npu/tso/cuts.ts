// How many tiles of which sizes a tile size gives along one dimension: all that the cost model needs to know of it.
// With full edges these are the factors of the paper's equations 4, 5 and 8.

import type { Hardware } from "../hardware.js";
import { inputsFor, isDepthwise, type Layer, type LayerAxis } from "../layer.js";
import type { Slicing } from "./partition.js";
import { coresServed, filterRounds, inputSpan, split, whole } from "./spans.js";
import type { PlanOptions } from "./types.js";

export type Edges = NonNullable<PlanOptions["edges"]>;

export class Cut {
  readonly kinds: { readonly size: number; count: number }[] = [];
  count = 0;
  /** The sum of all sizes. */
  total = 0;

  add(size: number, count: number = 1): this {
    if (count === 0) return this;
    const kind = this.kinds.findLast((known) => known.size === size);
    if (kind) kind.count += count;
    else this.kinds.push({ size, count });
    this.count += count;
    this.total += size * count;
    return this;
  }

  /** The sum over all tiles of `ceil(size * scale / unit)`. */
  unitsOf(scale: number, unit: number): number {
    let units = 0;
    for (const { size, count } of this.kinds) units += count * Math.ceil((size * scale) / unit);
    return units;
  }
}

export interface AxisCut {
  /** The inputs fetched for each tile. */
  readonly inputs: Cut;
  readonly outputs: Cut;
}

export interface FilterCut {
  readonly weights: Cut;
  readonly outputs: Cut;
  /** How often the input is read for all filters. */
  readonly inputLoads: number;
}

export function cutEvenly(extent: number, size: number, edges: Edges): Cut {
  if (edges === "full") return new Cut().add(size, Math.ceil(extent / size));
  return new Cut().add(size, Math.floor(extent / size)).add(extent % size, Math.sign(extent % size));
}

/** Cuts an axis into `slices` slices, and those into tiles. */
export function cutAxis(axis: LayerAxis, slices: number, size: number, edges: Edges): AxisCut {
  const sliceSize = Math.ceil(axis.outputs / slices);
  if (edges === "full") {
    const fetched = Math.min(inputsFor(axis, size), axis.inputs);
    const inputs = new Cut().add(fetched, slices * Math.ceil(sliceSize / size));
    return { inputs, outputs: cutEvenly(axis.outputs, size, edges) };
  }
  const cut = { inputs: new Cut(), outputs: new Cut() };
  for (const slice of split(whole(axis.outputs), sliceSize)) {
    const end = slice.start + slice.size;
    for (let start = slice.start; start < end;) {
      const outputs = Math.min(size, end - start);
      const box = inputSpan(axis, { start, size: outputs });
      const spare = axis.inputs - (box.start + box.size);
      // Tiles that touch no padding are all alike, and a long signal has millions.
      const alike = box.start < 0 || spare < 0 ? 1 : 1 + Math.floor(spare / (size * axis.step));
      const count = Math.min(alike, Math.floor((end - start) / outputs));
      cut.inputs.add(Math.max(0, box.size + Math.min(0, box.start) + Math.min(0, spare)), count);
      cut.outputs.add(outputs, count);
      start += count * outputs;
    }
  }
  return cut;
}

export function cutFilters(layer: Layer, hardware: Hardware, slicing: Slicing, size: number, edges: Edges): FilterCut {
  const { multicast, tltsPerTle } = hardware;
  if (edges === "full" && (layer.groups === 1 || isDepthwise(layer))) {
    const tiles = Math.ceil(slicing.filters / size);
    const loads = multicast && layer.groups === 1 ? Math.ceil(tiles / tltsPerTle) : tiles;
    return {
      weights: new Cut().add(size, slicing.filterSlices * tiles),
      outputs: cutEvenly(layer.outputChannels, size, edges),
      inputLoads: slicing.filterSlices * loads,
    };
  }
  const tiles = new Cut();
  let inputLoads = 0;
  for (const slice of split(whole(layer.outputChannels), slicing.filters)) {
    for (const round of filterRounds(layer, slice, size, tltsPerTle)) {
      for (const tile of round) tiles.add(edges === "full" ? size : tile.size);
      for (let core = 0; core < round.length; core += coresServed(round, core, multicast)) inputLoads++;
    }
  }
  return { weights: tiles, outputs: tiles, inputLoads };
}
