// Pure functions from plans to SVG, for the report and for any other page.

import type { Hardware } from "../hardware.js";
import { PARTITIONS, SCHEDULES, type Plan, type Totals } from "../tso/types.js";
import type { WindowPlan, WindowTotals } from "../window/plan.js";
import {
  COLOURS,
  MARGIN,
  WIDE,
  barChart,
  box,
  columnChart,
  label,
  layerAxis,
  layerBands,
  svg,
  withTip,
} from "./drawing.js";
import type { Bar } from "./drawing.js";
import type { Markup } from "./markup.js";
import type { Study } from "./study.js";
import { formatExcess, formatLarge, formatNumber, formatShare, formatCapacity, formatTime } from "./wording.js";

export { rooflineChart } from "./roofline.js";

const TIME_SERIES = [
  { name: "compute", colour: COLOURS.blue },
  { name: "transfer", colour: COLOURS.orange },
  { name: "CAS", colour: COLOURS.red },
];

const CYCLE_SERIES = [
  { name: "compute", colour: COLOURS.blue },
  { name: "filling the window", colour: COLOURS.orange },
  { name: "waiting for weights", colour: COLOURS.red },
];

const STRATEGY_NAMES = {
  KS: "KS: split filters",
  "KS&OFM": "KS&OFM: split both",
  OFM: "OFM: split rows",
  IS: "IS: keep inputs",
  OS: "OS: keep outputs",
  WS: "WS: keep weights",
};

export const BUFFERS = ["input", "weight", "output"] as const;

export const timeParts = ({ computeUs, transferUs, casUs }: Totals): number[] => [computeUs, transferUs, casUs];
const cycleParts = (totals: WindowTotals): number[] => [totals.computeCycles, totals.fillCycles, totals.stallCycles];

/** Each layer's time, split into compute, transfer and CAS. */
export function timeChart(plan: Plan): Markup {
  const columns = plan.layers.map((layer) => {
    const values = timeParts(layer);
    const parts = values.map((value, i) => `${TIME_SERIES[i].name} ${formatTime(value)}`);
    return { name: layer.name, values, tip: `${layer.name}: ${parts.join(", ")}` };
  });
  return columnChart("Time of each layer", TIME_SERIES, columns, formatTime);
}

/** How full each layer's tile makes the three buffers. */
export function bufferChart(plan: Plan, hardware: Hardware): Markup {
  const [rowHeight, pitch] = [38, 46];
  const { x, width } = layerBands(plan.layers.length);
  const rows = BUFFERS.map((buffer, row) => {
    const size = hardware[`${buffer}BufferBytes`];
    const top = row * pitch;
    const gauges = plan.layers.map(({ name, buffers }, i) => {
      const used = buffers[`${buffer}Bytes`];
      const filled = (rowHeight * used) / size;
      return withTip(`${name}: ${formatNumber(used)} of ${formatNumber(size)} bytes, ${formatShare(used / size)}`, [
        box(x(i), top, width, rowHeight, `${COLOURS.grey}33`),
        box(x(i), top + rowHeight - filled, width, filled, COLOURS.green),
      ]);
    });
    return [
      label(MARGIN - 8, top + 12, buffer, "end"),
      label(MARGIN - 8, top + 27, formatCapacity(size), "end"),
      gauges,
    ];
  });
  const names = plan.layers.map(({ name }) => name);
  return svg(WIDE, 3 * pitch + 14, "Buffer use of each layer", [rows, layerAxis(names, 3 * pitch + 4)]);
}

function planBar(name: string, plan: Plan, base: Plan): Bar {
  const excess = plan === base ? "" : `, ${formatExcess(plan.timeUs, base.timeUs)}`;
  return { name, values: timeParts(plan), note: formatTime(plan.timeUs) + excess };
}

/** Planning by bursts against planning by volume. Both are priced with bursts. */
export function costModelChart({ burst, volume }: Pick<Study, "burst" | "volume">): Markup {
  const bars = [planBar("by bursts", burst, burst), planBar("by volume", volume, burst)];
  return barChart("Burst against volume planning", TIME_SERIES, bars);
}

/** One partition or schedule for all layers, against a free choice for each. */
export function strategyChart(study: Study): Markup {
  const fixed = [...PARTITIONS, ...SCHEDULES].map((strategy) =>
    planBar(STRATEGY_NAMES[strategy], study[strategy], study.burst),
  );
  return barChart("Fixed strategies against free choice", TIME_SERIES, [
    planBar("free choice", study.burst, study.burst),
    ...fixed,
  ]);
}

/** A machine without a plan has `null`. */
export function sweepChart(points: readonly { name: string; plan: Plan | WindowPlan | null }[]): Markup {
  const isWindow = points.some(({ plan }) => plan && "cycles" in plan);
  const bars = points.map(({ name, plan }): Bar => {
    if (!plan) return { name, values: [], note: "no plan" };
    const values =
      "cycles" in plan ? cycleParts(plan).map((part) => (plan.timeUs * part) / (plan.cycles || 1)) : timeParts(plan);
    return { name, values, note: formatTime(plan.timeUs) };
  });
  return barChart("Time on each machine", isWindow ? CYCLE_SERIES : TIME_SERIES, bars, {
    width: WIDE,
    marksFirst: false,
  });
}

/** Each layer's cycles on the window machine. */
export function cycleChart(plan: WindowPlan): Markup {
  const columns = plan.layers.map((layer) => ({
    name: layer.name,
    values: cycleParts(layer),
    tip: `${layer.name}: ${formatNumber(layer.cycles)} cycles`,
  }));
  return columnChart("Cycles of each layer", CYCLE_SERIES, columns, formatLarge);
}

/** What the 4x4 window and the plane buffer leave of the reads. */
export function readChart({ operandReads, windowReads, ramReads, borderReads }: WindowPlan): Markup {
  const bar = (name: string, ...values: number[]): Bar => ({ name, values, note: values.map(formatLarge).join(" + ") });
  const series = [
    { name: "elements read", colour: COLOURS.green },
    { name: "of the border", colour: COLOURS.grey },
  ];
  const bars = [
    bar("3x3 windows", operandReads),
    bar("4x4 window", windowReads),
    bar("with the plane buffer", ramReads, borderReads),
  ];
  return barChart("Reads of the feature map", series, bars, { width: WIDE, marksFirst: false });
}
