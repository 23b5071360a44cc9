// What `xann tile` writes for programs and for browsers. Figures are not rounded.

import { planPage, windowPage } from "../../npu/report/pages.js";
import { TABLE_II_CAVEAT, standingOf } from "../../npu/report/sources.js";
import { STRATEGIES } from "../../npu/report/study.js";
import type { LayerPlan } from "../../npu/tso/types.js";
import { COUNTERS, savingsOf } from "../../npu/window/counts.js";
import type { Outcome } from "./evaluate.js";
import { SWEPT_FIGURES, remarksOn, studyOf } from "./print.js";
import type { Workload } from "./sources.js";
import type { SweepPoint } from "./sweep.js";

type Row = (string | number)[];

export function jsonOf(outcome: Outcome): object {
  const { workload, npu, plan, host, execution } = outcome;
  const standing = Object.fromEntries(Object.keys(npu.hardware).map((field) => [field, standingOf(npu, field)]));
  const common = {
    network: workload.name,
    machine: npu.machine,
    hardware: npu.hardware,
    standing,
    plan,
    host,
    execution,
  };
  if (outcome.machine === "window") return { ...common, savings: savingsOf(outcome.plan) };
  if (workload.kind === "model" || !workload.published) return common;
  const times = workload.published.map((paperUs, i) => ({
    strategy: STRATEGIES[i],
    paperUs,
    modelUs: studyOf(outcome)[STRATEGIES[i]].timeUs,
  }));
  return { ...common, tableII: { note: TABLE_II_CAVEAT, times } };
}

export function sweepJson(workload: Workload, points: readonly SweepPoint[]): object {
  const sweep = points.map(({ values, npu, outcome, error }) => {
    return { values, hardware: npu.hardware, plan: outcome?.plan ?? null, execution: outcome?.execution, error };
  });
  return { network: workload.name, machine: points[0].npu.machine, sweep };
}

const PLAN_COLUMNS = ["partition", "schedule"] as const;
const TILE_COLUMNS = ["channels", "inputRows", "inputColumns", "rows", "columns", "filters"] as const;
const FIGURE_COLUMNS = ["timeUs", "computeUs", "transferUs", "casUs", "bytes", "bursts", "macs"] as const;
const BUFFER_COLUMNS = ["inputBytes", "weightBytes", "outputBytes"] as const;

export function csvRows(outcome: Outcome): Row[] {
  if (outcome.machine === "window") {
    const columns = ["name", "timeUs", "macs", ...COUNTERS] as const;
    return [[...columns], ...outcome.plan.layers.map((layer) => columns.map((column) => layer[column]))];
  }
  const row = (layer: LayerPlan): Row => [
    layer.name,
    ...PLAN_COLUMNS.map((column) => layer[column]),
    ...TILE_COLUMNS.map((column) => layer.tile[column]),
    ...FIGURE_COLUMNS.map((column) => layer[column]),
    ...BUFFER_COLUMNS.map((column) => layer.buffers[column]),
    ...[...PLAN_COLUMNS, "timeUs" as const].map((column) => layer.runnerUp?.[column] ?? ""),
  ];
  const runnerUp = ["runnerUpPartition", "runnerUpSchedule", "runnerUpTimeUs"];
  const heading = ["name", ...PLAN_COLUMNS, ...TILE_COLUMNS, ...FIGURE_COLUMNS, ...BUFFER_COLUMNS, ...runnerUp];
  return [heading, ...outcome.plan.layers.map(row)];
}

export function sweepCsvRows(points: readonly SweepPoint[]): Row[] {
  const figures = SWEPT_FIGURES[points[0].npu.machine];
  const rows = points.map(({ values, outcome, error }) => [
    ...Object.values(values).map(String),
    ...figures.map((field) => (outcome ? Reflect.get(outcome.plan, field) : "")),
    error ?? outcome?.execution?.problems.join("; ") ?? "",
  ]);
  return [[...Object.keys(points[0].values), ...figures, "error"], ...rows];
}

export function reportPage(outcome: Outcome, points?: readonly SweepPoint[]): string {
  const { workload, npu } = outcome;
  const sweep = points?.map(({ values, outcome }) => ({
    name: Object.entries(values)
      .map((entry) => entry.join(" "))
      .join(", "),
    plan: outcome?.plan ?? null,
  }));
  const subject = { name: workload.name, npu, remarks: remarksOn(outcome), sweep };
  if (outcome.machine === "window") return windowPage(subject, outcome.plan);
  const published = workload.kind === "table" ? workload.published : undefined;
  return planPage(subject, outcome.hardware, outcome.plan, studyOf(outcome), published);
}
