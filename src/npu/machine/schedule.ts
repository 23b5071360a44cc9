// The order in which a plan's tiles are worked on.

import type { Hardware } from "../hardware.js";
import { filterChannels, type Layer } from "../layer.js";
import { filterRounds, split, whole, type FilterSpan, type Span } from "../tso/spans.js";
import type { LayerPlan } from "../tso/types.js";

/** What the cores of one cluster do together. */
export interface Step {
  readonly rows: Span;
  readonly columns: Span;
  /** Counted within a filter. */
  readonly channels: Span;
  /** The filters of each busy core. */
  readonly round: readonly FilterSpan[];
  /** The channels whose weights are in the buffers during this step, and whether they must be loaded first. */
  readonly heldChannels: Span;
  readonly loadsWeights: boolean;
  /** Whether the sums are complete afterwards. */
  readonly finishes: boolean;
}

/** The steps of one batch, cluster after cluster. */
export function* stepsOf(layer: Layer, hardware: Hardware, { slice, tile, schedule }: LayerPlan): Generator<Step> {
  const allChannels = whole(filterChannels(layer));
  const channelSlices = split(allChannels, tile.channels);
  const columnTiles = split(whole(layer.outputWidth), tile.columns);
  const keepsWeights = schedule === "WS";

  function* accumulate([rows, columns]: [Span, Span], round: FilterSpan[], isNewRound: boolean): Generator<Step> {
    for (const channels of channelSlices) {
      const heldChannels = keepsWeights ? allChannels : channels;
      const loadsWeights = !keepsWeights || (isNewRound && channels.start === 0);
      const finishes = channels.start + channels.size === allChannels.size;
      yield { rows, columns, channels, round, heldChannels, loadsWeights, finishes };
    }
  }

  for (const rowSlice of split(whole(layer.outputHeight), slice.rows)) {
    const areas = split(rowSlice, tile.rows).flatMap((rows) =>
      columnTiles.map((columns): [Span, Span] => [rows, columns]),
    );
    for (const filterSlice of split(whole(layer.outputChannels), slice.filters)) {
      const rounds = filterRounds(layer, filterSlice, tile.filters, hardware.tltsPerTle);
      if (keepsWeights) {
        for (const round of rounds) for (const area of areas) yield* accumulate(area, round, area === areas[0]);
      } else {
        for (const area of areas) for (const round of rounds) yield* accumulate(area, round, true);
      }
    }
  }
}

/** How many tiles the cores compute in all batches of a layer. */
export function tileCount(layer: Layer, plan: LayerPlan): number {
  return plan.traffic.output.transfers * Math.ceil(filterChannels(layer) / plan.tile.channels);
}
