// A plan as rows of text, for a terminal and for a page. The first row is the heading.

import type { Hardware } from "../hardware.js";
import type { LayerPlan, Plan, Totals } from "../tso/types.js";
import type { WindowPlan, WindowTotals } from "../window/plan.js";
import { formatInputTile, formatNumber, formatOutputTile, formatRunnerUp, formatShare } from "./wording.js";

export const TILE_KEY =
  "Times are in us. Tiles are channels x rows x columns; a depthwise input tile is given for one filter. Buffers are input/weight/output, in % of their size.";

export function planRows(plan: Plan, hardware: Hardware): string[][] {
  const figures = ({ timeUs, computeUs, transferUs, casUs, bytes, bursts }: Totals): string[] => [
    ...[timeUs, computeUs, transferUs, casUs].map((time) => formatNumber(time, 1)),
    formatNumber(bytes),
    formatNumber(bursts),
  ];
  const fullness = ({ buffers }: LayerPlan): string =>
    (["input", "weight", "output"] as const)
      .map((buffer) => formatShare(buffers[`${buffer}Bytes`] / hardware[`${buffer}BufferBytes`]).slice(0, -1))
      .join("/");
  return [
    [
      "layer",
      "partition",
      "schedule",
      "input tile",
      "output tile",
      "time",
      "compute",
      "transfer",
      "CAS",
      "bytes",
      "bursts",
      "buffers",
      "runner-up",
    ],
    ...plan.layers.map((layer) => [
      layer.name,
      layer.partition,
      layer.schedule,
      formatInputTile(layer.tile),
      formatOutputTile(layer.tile),
      ...figures(layer),
      fullness(layer),
      formatRunnerUp(layer.runnerUp, layer.timeUs),
    ]),
    ["total", "", "", "", "", ...figures(plan), "", ""],
  ];
}

export function windowRows(plan: WindowPlan): string[][] {
  const row = (name: string, totals: WindowTotals): string[] => [
    name,
    formatNumber(totals.timeUs, 1),
    ...[totals.cycles, totals.computeCycles, totals.fillCycles, totals.stallCycles, totals.ramReads, totals.macs].map(
      (count) => formatNumber(count),
    ),
  ];
  return [
    ["layer", "time, us", "cycles", "compute", "fill", "stall", "RAM reads", "MACs"],
    ...plan.layers.map((layer) => row(layer.name, layer)),
    row("total", plan),
  ];
}
