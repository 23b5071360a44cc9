// A comparison, in words.
import { printable } from "../../runtime/errors.js";
import { formatTensor } from "../fit/reading.js";
import { counted, formatCount, formatReal } from "../formats/wording.js";
import { formatTable } from "../table.js";
import type { Comparison, TensorComparison } from "./compare.js";

const NAMES_SHOWN = 5;

export function comparisonLines(comparison: Comparison): string[] {
  const { folder, rounding, tensors, tensorCount, ignoredFiles, first } = comparison;
  const present = new Set(tensors.map(({ tensor }) => tensor)).size;
  const lines = [
    `Compared with ${printable(folder)}, which has ${present} of the model's ${counted(tensorCount, "tensor")}:`,
  ];
  if (first)
    lines.push(
      ...tableLines(tensors).map((line) => `  ${line}`),
      "",
      ...firstDifferenceLines(first),
      ...causeLines(comparison),
    );
  else lines.push(`All match, with ${rounding} rounding.`);
  if (ignoredFiles.length > 0) lines.push(`Not compared: ${someOf(ignoredFiles)}.`);
  return lines;
}

function tableLines(tensors: readonly TensorComparison[]): string[] {
  const rows = tensors.map((compared) => {
    const { op, operator, input, difference } = compared;
    const amounts = difference ? [formatCount(difference.count), formatReal(difference.largest)] : [0, "-"];
    return [op ?? "-", operator ?? `input ${input}`, formatTensor(compared), ...amounts];
  });
  return formatTable(["op", "operator", "output", "differing", "by up to"], rows);
}

function firstDifferenceLines(compared: TensorComparison): string[] {
  const { count, total, largest, first } = compared.difference!;
  return [
    `First difference: ${nameOf(compared)}, in ${printable(compared.file)}.`,
    `${formatCount(count)} of ${counted(total, "value")} ${count === 1 ? "differs" : "differ"}, by up to ${formatReal(largest)}. ` +
      `The first is at [${coordinatesOf(first.index, compared.shape).join(", ")}]: ${first.ours} here, ${first.theirs} in the dump.`,
  ];
}

function causeLines({ first, unchecked = [], otherRounding }: Comparison): string[] {
  if (!otherRounding) return ["The two runs had different inputs. Leave out --input to run on the dump's."];
  const { rounding, explains, first: later } = otherRounding;
  if (!later) return [`The other rounding mode explains it: with --rounding ${rounding}, all tensors match.`];
  if (explains)
    return [`The other rounding mode explains it, but with --rounding ${rounding}, ${nameOf(later)} differs next.`];

  const lines = [`The other rounding mode (${rounding}) does not explain it.`];
  if (unchecked.length > 0)
    lines.push(`The cause may lie earlier: the dump lacks operator ${someOf(unchecked.map(String))}.`);
  if (first!.type === "float32")
    lines.push("Float sums depend on their order; --tolerance passes over small differences.");
  else if (first!.difference!.largest === 1)
    lines.push("Differences of 1 are typical of float requantization, as in XNNPACK.");
  return lines;
}

function nameOf({ op, operator, input }: TensorComparison): string {
  return operator === undefined ? `input ${input}` : `operator ${op} (${printable(operator)})`;
}

function coordinatesOf(index: number, shape: readonly number[]): number[] {
  let rest = index;
  return shape
    .toReversed()
    .map((length) => {
      const coordinate = rest % length;
      rest = Math.floor(rest / length);
      return coordinate;
    })
    .reverse();
}

function someOf(names: readonly string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).map(printable).join(", ");
  return names.length > NAMES_SHOWN ? `${shown} and ${names.length - NAMES_SHOWN} more` : shown;
}
