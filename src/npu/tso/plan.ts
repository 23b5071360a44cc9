// Algorithm 1: the best partition, schedule and tile for each layer.

import { anything, checkFields, integer, oneOf, optional } from "../fields.js";
import { checkHardware, checkWidths, type Hardware } from "../hardware.js";
import { checkLayers, filterChannels, macsOf, nameOf, type Layer } from "../layer.js";
import { bufferUse, checkFits, tileOf } from "./capacity.js";
import { slicingsOf, type Slicing } from "./partition.js";
import { TileSearch, compareScores, type Candidate } from "./search.js";
import { PARTITIONS, SCHEDULES } from "./types.js";
import type { Choice, LayerPlan, Partition, Plan, PlanOptions, Schedule, Totals, Traffic } from "./types.js";

export const PLAN_OPTION_RULES = {
  cost: optional(oneOf("burst", "volume")),
  edges: optional(oneOf("real", "full")),
  partition: optional(oneOf(...PARTITIONS)),
  schedule: optional(oneOf(...SCHEDULES)),
  tile: anything,
};

const TILE_SIZE = optional(integer(1, 2 ** 31));

interface Contender extends Candidate {
  readonly partition: Partition;
  readonly schedule: Schedule;
  readonly slicing: Slicing;
}

/**
 * Chooses how each layer is tiled on `hardware`, and says what that costs. The same arguments give the same plan.
 *
 * @throws A `XannError` with the code `NO_PLAN` if a layer's smallest tile does not fit a buffer.
 */
export function planNetwork(layers: readonly Layer[], hardware: Hardware, options: PlanOptions = {}): Plan {
  checkLayers(layers);
  checkHardware(hardware);
  checkFields("the options", options, PLAN_OPTION_RULES);
  const { tile = {} } = options;
  checkFields("the tile", tile, { channels: TILE_SIZE, rows: TILE_SIZE, columns: TILE_SIZE });

  // Networks repeat their shapes.
  const known = new Map<string, LayerPlan>();
  const plans = layers.map((layer) => {
    const shape = JSON.stringify({ ...layer, name: "" });
    if (!known.has(shape)) known.set(shape, planLayer(layer, withWidthsOf(layer, hardware), options));
    return { ...known.get(shape)!, name: layer.name };
  });
  const sum = (field: keyof Totals): number => plans.reduce((total, plan) => total + plan[field], 0);
  return {
    timeUs: sum("timeUs"),
    computeUs: sum("computeUs"),
    transferUs: sum("transferUs"),
    casUs: sum("casUs"),
    bytes: sum("bytes"),
    bursts: sum("bursts"),
    macs: sum("macs"),
    layers: plans,
  };
}

function withWidthsOf(layer: Layer, hardware: Hardware): Hardware {
  const { dataBits = hardware.dataBits, sumBits = hardware.sumBits } = layer;
  checkWidths(nameOf(layer), { dataBits, sumBits });
  return { ...hardware, dataBits, sumBits };
}

function planLayer(layer: Layer, hardware: Hardware, options: PlanOptions): LayerPlan {
  let contenders = findContenders(layer, hardware, options, options.schedule ? [options.schedule] : SCHEDULES);
  if (contenders.length === 0) contenders = findContenders(layer, hardware, options, ["OS"]);
  const best = bestOf(contenders)!;
  const runnerUp = bestOf(contenders.filter((other) => workOf(other) !== workOf(best)));

  const { cost, schedule, tile } = best;
  const batches = layer.batches ?? 1;
  const forAllBatches = ({ transfers, bytes, bursts }: Traffic): Traffic => ({
    transfers: transfers * batches,
    bytes: bytes * batches,
    bursts: bursts * batches,
  });
  const [input, weights, output] = [cost.input, cost.weights, cost.output].map(forAllBatches);
  return {
    name: layer.name,
    ...choiceOf(best, batches),
    computeUs: (batches * cost.computeNs) / 1000,
    transferUs: (batches * cost.transferNs) / 1000,
    casUs: (batches * cost.casNs) / 1000,
    bytes: input.bytes + weights.bytes + output.bytes,
    bursts: input.bursts + weights.bursts + output.bursts,
    macs: macsOf(layer),
    dataBits: hardware.dataBits,
    sumBits: hardware.sumBits,
    traffic: { input, weights, output },
    buffers: bufferUse(layer, hardware, schedule, tile),
    runnerUp: runnerUp ? choiceOf(runnerUp, batches) : null,
  };
}

/** The best tile of each slicing and schedule that has one. */
function findContenders(
  layer: Layer,
  hardware: Hardware,
  options: PlanOptions,
  schedules: readonly Schedule[],
): Contender[] {
  const slicings = (options.partition ? [options.partition] : PARTITIONS).flatMap((partition) =>
    slicingsOf(layer, partition, hardware.tles).map((slicing) => ({ partition, slicing })),
  );
  const { channels = 1, rows = 1, columns = 1 } = options.tile ?? {};
  const fewestRows = Math.min(rows, ...slicings.map(({ slicing }) => slicing.rows));
  const fewestChannels = Math.min(channels, filterChannels(layer));
  checkFits(layer, hardware, tileOf(layer, fewestChannels, fewestRows, Math.min(columns, layer.outputWidth), 1));

  return slicings.flatMap(({ partition, slicing }) => {
    const found = new TileSearch(layer, hardware, slicing, options).run(schedules);
    return schedules.flatMap((schedule) => {
      const candidate = found.get(schedule);
      return candidate ? [{ ...candidate, partition, schedule, slicing }] : [];
    });
  });
}

function bestOf(contenders: readonly Contender[]): Contender | undefined {
  let best: Contender | undefined;
  for (const contender of contenders) {
    if (!best || compareScores(contender.score, contender.cost.transfers, best) < 0) best = contender;
  }
  return best;
}

/** Equal for plans that differ in name only, as an IS plan and the OS plan of the same tile do. */
function workOf({ tile, cost }: Contender): string {
  return JSON.stringify([tile, cost]);
}

function choiceOf({ partition, schedule, slicing, tile, cost }: Contender, batches: number): Choice {
  const timeUs = (batches * (cost.computeNs + cost.transferNs + cost.casNs)) / 1000;
  return { partition, schedule, slice: { rows: slicing.rows, filters: slicing.filters }, tile, timeUs };
}
