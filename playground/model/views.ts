// What the worker found, as elements.
import type { Difference } from "../../src/cli/dump/difference.js";
import { formatTensor } from "../../src/cli/fit/reading.js";
import { counted, formatCount, formatReal, formatShape } from "../../src/cli/formats/wording.js";
import type { ModelSummary, OperatorSummary } from "../../src/model/inspect.js";
import { TILE_KEY } from "../../src/npu/report/tables.js";
import { formatLarge, formatSize, formatTime } from "../../src/npu/report/wording.js";
import type { NpuPlan, Output, Run } from "../analysis/messages.js";
import { bar, element, figures, note, scroller, table, type Child } from "../dom.js";

/** More would stall the page. */
const MAX_ROWS = 1000;
const MAX_OUTPUTS = 16;

function describeDifference({ count, total, largest }: Difference): string {
  return `${formatCount(count)} of ${counted(total, "value")}, by up to ${formatReal(largest)}`;
}

function leftOut(total: number, limit: number, noun: string): Child[] {
  return total > limit ? [note(`Only the first ${formatCount(limit)} of ${counted(total, noun)} are shown.`)] : [];
}

export function overviewView(summary: ModelSummary, run?: Run): Child[] {
  return [
    figures(
      [run ? formatTime(run.microseconds) : "-", "per inference"],
      [formatLarge(summary.macs), "multiply-adds"],
      [formatSize(summary.fileBytes), "file"],
      [summary.heapBytes > 0 ? formatSize(summary.heapBytes) : "-", "of heap"],
    ),
  ];
}

function outputView({ tensor, top, difference }: Output): Child[] {
  const greatest = Math.max(...top.map(({ score }) => Math.abs(Number(score))));
  const rows = top.map(({ index, label, score, value, single }) => [
    label ?? `[${index}]`,
    bar(Number(score) / greatest),
    tensor.scale > 0 || tensor.type === "float32" ? formatReal(Number(score)) : String(score),
    ...[value, single].map((stored) => (tensor.type === "float32" ? formatReal(Number(stored)) : String(stored))),
  ]);
  const verdict = difference
    ? `The roundings differ in ${describeDifference(difference)}.`
    : "The roundings agree here.";
  return [
    element("h4", {}, tensor.name, element("span", {}, formatTensor(tensor))),
    table("Greatest outputs", [["greatest", "", "value", "double", "single"], ...rows], [0, 1]),
    note(verdict),
  ];
}

export function outputsView({ remarks, outputs }: Run): Child[] {
  return [
    ...remarks.map(note),
    ...outputs.slice(0, MAX_OUTPUTS).flatMap(outputView),
    ...leftOut(outputs.length, MAX_OUTPUTS, "output"),
  ];
}

function partingOf({ operators }: ModelSummary, { differences }: Run): string {
  const [first] = differences.keys();
  if (first === undefined) return "On this input, double and single rounding agree in every operator.";
  return `On this input, double and single rounding first part at operator ${first} (${operators[first].type}).`;
}

export function operatorsView(summary: ModelSummary, run?: Run): Child[] {
  const steps = new Map(run?.steps.flatMap((step) => step.ops.map((op) => [op, step])));
  const longest = Math.max(0, ...(run?.steps.map(({ microseconds }) => microseconds) ?? []));
  const timeCells = (op: number): Child[] => {
    const step = steps.get(op);
    if (!step) return ["-", ""];
    if (step.ops[0] !== op) return [`fused with ${step.ops[0]}`, ""];
    return [formatTime(step.microseconds), bar(step.microseconds / longest)];
  };
  const lastCell = ({ op, unsupported }: OperatorSummary): Child => {
    const difference = run?.differences.get(op);
    const text = unsupported ?? (difference && describeDifference(difference));
    if (text) return element("mark", {}, unsupported ?? `roundings differ in ${text}`);
    return run ? "roundings agree" : "";
  };
  const shapes = (tensors: OperatorSummary["inputs"]): string =>
    tensors.flatMap((tensor) => (tensor && !tensor.isConstant ? [formatShape(tensor.shape)] : [])).join(", ");
  const rows = summary.operators.slice(0, MAX_ROWS).map((operator) => {
    const { op, type, inputs, outputs, macs } = operator;
    const sizes = [shapes(inputs), outputs.map(formatTensor).join(", "), macs > 0 ? formatLarge(macs) : "-"];
    return [String(op), type, ...sizes, ...timeCells(op), lastCell(operator)];
  });
  const last = summary.unsupported.length > 0 ? "not supported" : "double against single";
  return [
    note(`${counted(summary.operators.length, "operator")}. ${run ? partingOf(summary, run) : ""}`),
    table("Operators", [["", "operator", "input", "output", "MACs", "time", "", last], ...rows], [1, 2, 3, 6, 7]),
    ...leftOut(summary.operators.length, MAX_ROWS, "operator"),
  ];
}

export function npuView({ figures: items, remark, charts, rows }: NpuPlan): Child[] {
  const drawn = charts.map(({ title, svg, isWide }) => {
    const frame = scroller(title, "");
    // The charts escape every name that they draw.
    frame.innerHTML = svg;
    return element("figure", isWide ? { class: "wide" } : {}, element("figcaption", {}, title), frame);
  });
  return [
    figures(...items),
    note(remark),
    element("div", { class: "charts" }, ...drawn),
    element("h4", {}, "The plan"),
    note(TILE_KEY),
    table("The NPU plan", rows.slice(0, MAX_ROWS + 2), [0, 1, 2, 3, 4]),
    ...leftOut(rows.length - 2, MAX_ROWS, "layer"),
  ];
}
