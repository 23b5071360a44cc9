// Algorithm 3, by branch and bound: a pair of rows and columns is dropped if it would lose even with all channels and
// all filters in one tile. So the result is that of trying every tile, at a small part of the cost.

import type { Hardware } from "../hardware.js";
import { columnsOf, filterChannels, inputsFor, rowsOf, type Layer, type LayerAxis } from "../layer.js";
import { Capacity, tileOf } from "./capacity.js";
import { CostModel, type AreaCost, type Cost } from "./cost.js";
import { Cut, cutAxis, cutEvenly, cutFilters, type AxisCut, type Edges, type FilterCut } from "./cuts.js";
import type { Slicing } from "./partition.js";
import type { PlanOptions, Schedule, Tile } from "./types.js";

/** Every size up to this is tried. */
const EXHAUSTIVE_SIZES = 512;
/** Times this close differ only by rounding. */
const TIE = 1 + 1e-12;

export interface Candidate {
  readonly tile: Tile;
  readonly cost: Cost;
  /** The time by the cost model that chooses. */
  readonly score: number;
}

/** One size of a tile's rows or columns. */
interface Side {
  readonly size: number;
  readonly inputs: number;
  readonly cut: AxisCut;
}

/** Negative if the first is better. Equal times go to the fewest transfers. */
export function compareScores(score: number, transfers: number, other: Candidate): number {
  if (score > other.score * TIE) return 1;
  return score * TIE < other.score ? -1 : transfers - other.cost.transfers;
}

/** The best tile of one layer under one slicing, for each schedule. */
export class TileSearch {
  private readonly edges: Edges;
  private readonly model: CostModel;
  private readonly capacity: Capacity;
  private readonly channelSizes: { readonly size: number; readonly cut: Cut }[];
  private readonly filterCuts = new Map<number, FilterCut>();
  private readonly allChannels: Cut;
  private readonly allFilters: Cut;
  private readonly best = new Map<Schedule, Candidate>();

  constructor(
    private readonly layer: Layer,
    private readonly hardware: Hardware,
    private readonly slicing: Slicing,
    private readonly options: PlanOptions,
  ) {
    const channels = filterChannels(layer);
    this.edges = options.edges ?? "real";
    this.model = new CostModel(layer, hardware, slicing, this.edges);
    this.capacity = new Capacity(layer, hardware, slicing);
    this.channelSizes = sizesToTry(channels, options.tile?.channels).map((size) => ({
      size,
      cut: cutEvenly(channels, size, this.edges),
    }));
    this.allChannels = new Cut().add(channels);
    this.allFilters = new Cut().add(layer.outputChannels);
  }

  run(schedules: readonly Schedule[]): ReadonlyMap<Schedule, Candidate> {
    const { layer, capacity } = this;
    const fewestChannels = this.channelSizes[this.channelSizes.length - 1].size;
    const columnSides = this.sides(columnsOf(layer), 1, this.options.tile?.columns);
    for (const rows of this.sides(rowsOf(layer), this.slicing.rowSlices, this.options.tile?.rows)) {
      for (const columns of columnSides) {
        const inputArea = rows.inputs * columns.inputs;
        if (capacity.planes(inputArea) < fewestChannels) continue;
        let area: AreaCost | undefined;
        for (const schedule of schedules) {
          const mostFilters = capacity.filters(schedule, fewestChannels, inputArea, rows.size * columns.size);
          if (mostFilters === 0) continue;
          area ??= this.model.area(rows.cut, columns.cut);
          this.tryChannels(schedule, rows, columns, area, mostFilters);
        }
      }
    }
    return this.best;
  }

  private tryChannels(schedule: Schedule, rows: Side, columns: Side, area: AreaCost, mostFilters: number): void {
    let best = this.best.get(schedule);
    const bound = this.lowerBound(schedule, area, mostFilters);
    if (best && bound > best.score * TIE) return;
    const inputArea = rows.inputs * columns.inputs;
    const mostChannels = this.capacity.planes(inputArea);
    for (const channels of this.channelSizes) {
      if (channels.size > mostChannels) continue;
      const filters = this.capacity.filters(schedule, channels.size, inputArea, rows.size * columns.size);
      if (filters === 0) continue;
      const cost = this.model.price(area, channels.cut, this.filterCut(filters), schedule);
      const score = this.score(cost);
      // Sizes fall, so of two equal tiles the smaller stays, as in the paper's rising loops.
      if (!best || compareScores(score, cost.transfers, best) <= 0) {
        best = { tile: tileOf(this.layer, channels.size, rows.size, columns.size, filters), cost, score };
        this.best.set(schedule, best);
      } else if (filters === mostFilters && compareScores(bound, cost.transfers, best) > 0) {
        return; // Fewer channels can at best tie on time, and only add transfers.
      }
    }
  }

  private lowerBound(schedule: Schedule, area: AreaCost, mostFilters: number): number {
    const { groups } = this.layer;
    // Where tiles stop at the ends of groups, larger ones need not mean fewer loads.
    const inputLoads = groups > 1 ? groups : this.filterCut(mostFilters).inputLoads;
    const filters = { weights: this.allFilters, outputs: this.allFilters, inputLoads };
    return this.score(this.model.price(area, this.allChannels, filters, schedule));
  }

  private score({ computeNs, transferNs, casNs }: Cost): number {
    return computeNs + transferNs + (this.options.cost === "volume" ? 0 : casNs);
  }

  private sides(axis: LayerAxis, slices: number, fixed: number | undefined): Side[] {
    return sizesToTry(Math.ceil(axis.outputs / slices), fixed)
      .filter((size) => this.capacity.planes(inputsFor(axis, size)) > 0)
      .map((size) => ({ size, inputs: inputsFor(axis, size), cut: cutAxis(axis, slices, size, this.edges) }));
  }

  private filterCut(size: number): FilterCut {
    let cut = this.filterCuts.get(size);
    if (!cut) this.filterCuts.set(size, (cut = cutFilters(this.layer, this.hardware, this.slicing, size, this.edges)));
    return cut;
  }
}

/** Largest first. Beyond the exhaustive sizes come those that cut `extent` evenly, and 128 more for each doubling. */
function sizesToTry(extent: number, fixed: number | undefined): number[] {
  if (fixed !== undefined) return [Math.min(fixed, extent)];
  const sizes = new Set<number>();
  for (let size = 1; size <= extent; size += size < EXHAUSTIVE_SIZES ? 1 : 2 ** (Math.floor(Math.log2(size)) - 7)) {
    sizes.add(size);
  }
  for (let tiles = 1; tiles <= 128; tiles++) sizes.add(Math.ceil(extent / tiles));
  return [...sizes].sort((a, b) => b - a);
}
