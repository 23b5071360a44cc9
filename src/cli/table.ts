import { printable } from "../runtime/errors.js";

export type Cell = string | number;

const NUMERIC = /^(-?[\d.,]+(e[+-]?\d+)?( ?[%a-zA-Z/]{1,6})?|-)?$/;

/** Lines of aligned columns under a heading. Columns of numbers, with or without a unit, are set to the right. */
export function formatTable(heading: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const cells = [heading, ...rows].map((row) => heading.map((_, column) => printable(String(row[column] ?? ""))));
  const columns = heading.map((_, column) => ({
    width: cells.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    numeric: cells.slice(1).every((row) => NUMERIC.test(row[column])),
  }));
  return cells.map((row) =>
    columns
      .map(({ width, numeric }, column) => (numeric ? row[column].padStart(width) : row[column].padEnd(width)))
      .join("  ")
      .trimEnd(),
  );
}
