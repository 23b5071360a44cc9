import Papa from "papaparse";
import { printable } from "../../runtime/errors.js";

/** CSV in which a string stays text: one that a spreadsheet would take for a formula gets a leading apostrophe. */
export function formatCsv(rows: readonly (readonly (string | number | bigint)[])[]): string {
  const safeRows = rows.map((row) => row.map((cell) => (typeof cell === "string" ? printable(cell) : cell)));
  return `${Papa.unparse(safeRows, { newline: "\n", escapeFormulae: /^\s*[=+\-@]/ })}\n`;
}
