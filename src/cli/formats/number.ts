// Numbers as people and spreadsheets spell them.
import { describe } from "../../runtime/errors.js";
import { malformed } from "./wording.js";

export type DecimalMark = "point" | "comma";

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const SPECIAL: Record<string, number> = { nan: NaN, inf: Infinity, infinity: Infinity, true: 1, false: 0 };
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}([,'’ \u00a0\u202f]\d{3})+(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.'’ \u00a0\u202f]\d{3})+(,\d*)?$/,
};

/** The value of a cell, or undefined if it is no number. */
export function parseNumber(cell: string, mark: DecimalMark = "point"): number | undefined {
  let text = cell.trim().replaceAll("\u2212", "-");
  if (GROUPED[mark].test(text)) text = text.replace(mark === "point" ? /[^\d.+-]/g : /[^\d,+-]/g, "");
  if (mark === "comma") {
    if (text.includes(".")) return undefined;
    text = text.replace(",", ".");
  }
  if (PLAIN.test(text)) return Number(text);
  if (/^0x[\da-f]+$/i.test(text)) return Number(text);
  const word = text.toLowerCase().replace(/^[+-]/, "");
  return Object.hasOwn(SPECIAL, word) ? SPECIAL[word] * (text.startsWith("-") ? -1 : 1) : undefined;
}

export function isNumber(cell: string): boolean {
  return parseNumber(cell) !== undefined || parseNumber(cell, "comma") !== undefined;
}

/** The first cell that reads one way only decides. "1,234" reads both ways, and so does "1.234" between semicolons. */
export function detectDecimalMark(rows: readonly (readonly string[])[], delimiter: string): DecimalMark {
  let doubtful: string | undefined;
  for (const row of rows) {
    for (const cell of row) {
      if (!/[.,]/.test(cell)) continue;
      const [point, comma] = [parseNumber(cell, "point"), parseNumber(cell, "comma")];
      if ((point === undefined) !== (comma === undefined)) return point === undefined ? "comma" : "point";
      if (point !== undefined && (delimiter === ";" || cell.includes(","))) doubtful ??= cell;
    }
  }
  return doubtful === undefined ? "point" : askForDecimalMark(doubtful);
}

export function askForDecimalMark(text: string): never {
  malformed(`${describe(text.trim())} can be read in two ways; give --decimal point or --decimal comma`);
}
