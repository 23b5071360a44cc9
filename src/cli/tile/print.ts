// What `xann tile` prints for people.

import type { Npu } from "../../npu/files.js";
import { ASSUMED, STANDING_WORDS, TABLE_II_CAVEAT, besideTableII, standingOf } from "../../npu/report/sources.js";
import { studyNetwork, type Study } from "../../npu/report/study.js";
import { TILE_KEY, planRows, windowRows } from "../../npu/report/tables.js";
import { formatExcess, formatNumber, formatShare, tally } from "../../npu/report/wording.js";
import { savingsOf } from "../../npu/window/counts.js";
import { printable } from "../../runtime/errors.js";
import { counted } from "../formats/wording.js";
import { formatTable } from "../table.js";
import type { Execution, Outcome } from "./evaluate.js";
import type { Workload } from "./sources.js";
import type { SweepPoint } from "./sweep.js";

/** The figures by which a sweep compares machines. */
export const SWEPT_FIGURES = {
  tiled: ["timeUs", "computeUs", "transferUs", "casUs", "bytes", "bursts"],
  window: ["timeUs", "cycles", "computeCycles", "fillCycles", "stallCycles", "ramReads"],
};

const studies = new WeakMap<Outcome, Study>();

/** Eight more plans, so it is made only once, and only if it is shown. */
export function studyOf(outcome: Extract<Outcome, { machine: "tiled" }>): Study {
  if (!studies.has(outcome))
    studies.set(outcome, studyNetwork(outcome.layers, outcome.hardware, outcome.options.edges));
  return studies.get(outcome)!;
}

export function describeOutcome(outcome: Outcome): string[] {
  const { workload, npu } = outcome;
  const lines = [printable(`${workload.name} on ${npu.name}`), ...describeHardware(npu), ""];
  if (outcome.machine === "window") {
    const { window, planeBuffer } = savingsOf(outcome.plan);
    const saved = `${formatShare(window, 2)} by the 4x4 window, and ${formatShare(planeBuffer, 2)} of the rest by the plane buffer`;
    lines.push(...tableOf(windowRows(outcome.plan)), "");
    if (outcome.layers.length > 0) lines.push(`Reads saved: ${saved}.`);
  } else {
    lines.push(...tableOf(planRows(outcome.plan, outcome.hardware)), "", TILE_KEY);
    if (workload.kind === "table" && workload.published) {
      lines.push("", ...tableOf(besideTableII(workload.published, studyOf(outcome))), TABLE_II_CAVEAT, "");
    }
  }
  return [...lines, ...remarksOn(outcome).map(printable)];
}

export function describeSweep(workload: Workload, points: readonly SweepPoint[]): string[] {
  const { npu, values } = points[0];
  const figures = SWEPT_FIGURES[npu.machine];
  const fastest = Math.min(...points.map(({ outcome }) => outcome?.plan.timeUs ?? Infinity));
  const rows = points.map(({ values, outcome, error = "" }) => [
    ...Object.values(values).map(String),
    ...figures.map((field) =>
      outcome ? formatNumber(Reflect.get(outcome.plan, field), field.endsWith("Us") ? 1 : 0) : "-",
    ),
    outcome ? formatExcess(outcome.plan.timeUs, fastest).slice(1) : "-",
    outcome ? verdictOf(outcome) : error,
  ]);
  const heading = [...Object.keys(values), ...figures, "slower by", ""];
  const title = printable(`${workload.name} on ${npu.name}`);
  return [title, ...describeHardware(npu, Object.keys(values)), "", ...formatTable(heading, rows)];
}

function verdictOf({ execution, layers }: Outcome): string {
  if (!execution) return "";
  return execution.problems.join("; ") || (layers.length > 0 ? "verified" : "nothing to verify");
}

/** What a reader must know beside the figures. */
export function remarksOn(outcome: Outcome): string[] {
  const { workload, layers, host, options, execution } = outcome;
  const remarks: string[] = [];
  if (outcome.machine === "tiled") {
    const widths = new Set(
      outcome.plan.layers.map(({ dataBits, sumBits }) => `${dataBits}-bit data with ${sumBits}-bit sums`),
    );
    const how = [`planned by ${options.cost ?? "burst"} cost with ${options.edges ?? "real"} edges`];
    for (const fixed of [options.partition, options.schedule]) if (fixed) how.push(`fixed to ${fixed}`);
    remarks.push(`${counted(layers.length, "layer")}, ${[...widths, ...how].join(", ")}.`);
    const fallbacks = outcome.plan.layers.filter(({ schedule }) => schedule !== (options.schedule ?? schedule));
    if (fallbacks.length > 0)
      remarks.push(`OS stands in where ${options.schedule} does not fit: ${counted(fallbacks.length, "layer")}.`);
  } else {
    remarks.push(
      `This machine takes 3x3 convolutions without stride, dilation or groups: ${counted(layers.length, "layer")}.`,
    );
  }
  const names = host.map(({ type }) => type);
  if (names.length > 0)
    remarks.push(`On the host, and not timed: ${workload.kind === "model" ? tally(names) : names.join(", ")}.`);
  return execution ? [...remarks, ...describeExecution(execution, layers.length)] : remarks;
}

function describeExecution({ counted: seen, problems }: Execution, layerCount: number): string[] {
  if (problems.length > 0) return problems.map((problem) => `MISMATCH: ${problem}.`);
  if (layerCount === 0) return ["No layer runs on this machine, so there was nothing to verify."];
  const counts =
    "cycles" in seen
      ? `${formatNumber(seen.cycles)} cycles`
      : `${formatNumber(seen.bytes)} bytes in ${formatNumber(seen.bursts)} bursts`;
  return [`Executed: the outputs equal the untiled ones bit for bit, and ${counts} were counted, as predicted.`];
}

/** A line for each standing that some field has. */
function describeHardware(npu: Npu, omitted: readonly string[] = []): string[] {
  const fields = Object.entries(npu.hardware).filter(([field]) => !omitted.includes(field));
  const lines = Object.entries(STANDING_WORDS).flatMap(([standing, words]) => {
    const having = fields.filter(([field]) => standingOf(npu, field) === standing);
    return having.length > 0 ? [`  ${words}: ${having.map((entry) => entry.join(" ")).join(", ")}`] : [];
  });
  return npu.machine === "tiled" ? [...lines, `  assumed: ${ASSUMED}`] : lines;
}

function tableOf([heading, ...rows]: string[][]): string[] {
  return formatTable(heading, rows);
}
