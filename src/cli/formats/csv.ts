// Numbers in a table: CSV, TSV, or columns apart by spaces.
import Papa from "papaparse";
import { describe } from "../../runtime/errors.js";
import { LIMITS, type Numbers, checkLimit } from "./data.js";
import { type DecimalMark, askForDecimalMark, detectDecimalMark, isNumber, parseNumber } from "./number.js";
import { countMatches } from "./text.js";
import { counted, malformed } from "./wording.js";

export interface CsvOptions {
  decimal?: DecimalMark;
  /** Whether the first row names the columns. By default it does if it has no numbers. */
  header?: boolean;
  /** Names, numbers from 1, and ranges such as "2-5" and "2-", apart by commas. */
  columns?: string;
}

interface Row {
  line: number;
  cells: string[];
}

const SPACES = " ";
/** Stands in for the delimiter of a file that has one column. */
const NO_DELIMITER = "\x1f";
/** Also the fence of a pasted code block, but not a spreadsheet's error, such as #DIV/0!. */
const COMMENT = /^[ \t]*(#(?![A-Z/0]+[!?]|N\/A)|\/\/|```).*/gm;
const FULL_WIDTH = /[\uff01-\uff5e]+/g;
const MISSING_VALUE = /^(#?n\/?a|null|none|-|#.*[!?])$/i;
const SAMPLE_LINES = 50;

/** `lastDimension` is the tensor's. It settles whether "1,5" on each line may be a pair. */
export function decodeCsv(text: string, options: CsvOptions, lastDimension: number): Numbers {
  checkLimit(countMatches(text, /\n/g), LIMITS.lines, "line");
  checkLimit(countMatches(text, /[;|\t\n]|,(?!\d+[;\t])|\d +(?=[-+.\d])/g), LIMITS.textValues, "value");
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(text);
  const body = text
    .slice(declared?.[0].length)
    .replace(FULL_WIDTH, (wide) => wide.normalize("NFKC"))
    .replace(COMMENT, "");
  const delimiter = declared?.[1] ?? detectDelimiter(body, options, lastDimension);
  const [header, allRows] = splitHeader(splitRows(body, delimiter), options.header);
  if (allRows.length === 0) malformed("the file holds no numbers");

  const columns = options.columns ? chooseColumns(options.columns, header, allRows[0]) : dataColumns(header, allRows);
  const rows = columns
    ? allRows.map(({ cells }) => columns.map((column) => cells[column] ?? ""))
    : allRows.map(({ cells }) => cells);
  const width = rows[0].length;
  // A list that is wrapped over lines has a shorter last line.
  const odd = rows.findIndex(
    ({ length }, row) => length > width || (length < width && (header || row < rows.length - 1)),
  );
  if (odd >= 0) {
    const [first, other] = [allRows[0].line, allRows[odd].line];
    malformed(`line ${other} has ${counted(rows[odd].length, "value")}, but line ${first} has ${width}`);
  }

  const mark = options.decimal ?? detectDecimalMark(rows, delimiter);
  const values = new Float64Array(width * (rows.length - 1) + rows.at(-1)!.length);
  rows.forEach((cells, row) =>
    cells.forEach((cell, column) => {
      const value = parseNumber(cell, mark);
      values[row * width + column] = value ?? refuseCell(cell, allRows[row].line, columns?.[column] ?? column, row);
    }),
  );
  const decimal = rows.some((cells) => cells.some((cell) => cell.includes(mark === "point" ? "." : ",")));
  const isWrappedList =
    values.length < rows.length * width || (!header && /,[ \t]*\n/.test(body) && !body.trimEnd().endsWith(","));
  return {
    kind: "numbers",
    values,
    shape: isWrappedList ? [values.length] : [rows.length, width],
    notation: decimal ? "decimal" : "whole",
    firstLine: header && allRows[0].line,
  };
}

function refuseCell(cell: string, line: number, column: number, row: number): never {
  const place = `line ${line}, column ${column + 1}`;
  if (cell === "") malformed(`${place} is empty`);
  if (isNumber(cell)) malformed(`${place} is ${describe(cell)}: the file mixes decimal points and decimal commas`);
  const advice = row === 0 ? "; --header skips a row of names, and --columns picks the columns to read" : "";
  malformed(`${place} is ${describe(cell)}, which is not a number${advice}`);
}

/** Judges by the last lines, which titles and headers are not. */
function detectDelimiter(text: string, options: CsvOptions, lastDimension: number): string {
  const lines = text.split("\n").filter((line) => /[^\s,;]/.test(line));
  const sample = lines.slice(-SAMPLE_LINES).map((line) => line.replace(/"[^"]*"/g, "0").trim());
  const data = sample.filter((line) => /(^|[\s,;|])[-+\u2212.]?\d/.test(line));
  const last = data.at(-1) ?? sample.at(-1) ?? "";
  const found = [";", "|"].find((delimiter) => last.includes(delimiter));
  if (found) return found;
  if (/[^\s,] *\t\s*[^\s,]/.test(last)) return "\t";
  if (/^[-+\u2212\d.,eE\s]+$/.test(last) && /\d +[-+\u2212.]?\d/.test(last)) return SPACES;
  if (options.decimal === "comma" && data.every((line) => !/,.*,/.test(line))) return NO_DELIMITER;

  // One column with decimal commas looks like two columns of whole numbers.
  const numeric = lines.filter((line) => /^\s*[-+\u2212]?\d/.test(line));
  const pair = numeric.find((line) => line.includes(","));
  if (!pair || options.decimal || !numeric.every((line) => /^\s*[-+\u2212]?\d+(,\d+(e[-+]?\d+)?)?\s*$/i.test(line)))
    return ",";
  const header = lines[lines.indexOf(numeric[0]) - 1];
  if (header !== undefined) return header.includes(",") ? "," : NO_DELIMITER;
  if (numeric.some((line) => !line.includes(",") || /,0\d/.test(line))) return NO_DELIMITER;
  return lastDimension === 2 ? "," : askForDecimalMark(pair);
}

/** Trimmed cells, without blank rows or the empty cells that end a row. */
function splitRows(text: string, delimiter: string): Row[] {
  const tidy = delimiter === SPACES ? text.replace(/[^\S\n]+/g, " ").replace(/^ /gm, "") : text;
  const { data, errors } = Papa.parse<string[]>(tidy, { delimiter, newline: "\n" });
  if (errors.length > 0) malformed(`line ${(errors[0].row ?? 0) + 1} has a quotation mark that is not closed properly`);
  const rows: Row[] = [];
  data.forEach((untrimmed, index) => {
    // The parser leaves the quotes of a cell that begins with a space.
    const cells = untrimmed.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) rows.push({ line: index + 1, cells });
  });
  return rows;
}

/** The header is the last of the leading rows that have no number; those above it are titles. */
function splitHeader(rows: Row[], hasHeader?: boolean): [header: string[] | undefined, data: Row[]] {
  if (hasHeader === false || rows.length === 0) return [undefined, rows];
  const isName = (cell: string): boolean => !isNumber(cell) && !MISSING_VALUE.test(cell) && !/^[-+.]?\d\S*$/.test(cell);
  const firstData = rows.findIndex(({ cells }) => !cells.every(isName));
  let start = firstData < 0 ? rows.length : firstData;
  if (start === 0 && (hasHeader || hasNumberedColumns(rows))) start = 1;
  return [rows[start - 1]?.cells, rows.slice(start)];
}

/** pandas names columns 0, 1, 2 unless it is told otherwise. */
function hasNumberedColumns([first, ...rest]: Row[]): boolean {
  const indexed = first.cells[0] === "";
  const names = first.cells.slice(indexed ? 1 : 0);
  if (rest.length === 0 || !names.every((name, index) => name === String(index))) return false;
  if (indexed) return rest[0].cells[0] !== "";
  if (names.length < 3) return false;
  if (rest[0].cells.every((cell) => /[.,]/.test(cell))) return true;
  malformed(`line ${first.line} counts 0, 1, 2, and may be names or values; give --header or --no-header`);
}

/** Leaves out an empty margin, and the nameless column of row numbers that pandas and R write. */
function dataColumns(header: string[] | undefined, rows: Row[]): number[] | undefined {
  const width = rows[0].cells.length;
  let start = 0;
  while (rows.every(({ cells }) => cells[start] === "")) start++;
  const firstNumber = Number(rows[0].cells[start]);
  if (header?.[start] === "" && rows.every(({ cells }, row) => Number(cells[start]) === firstNumber + row)) start++;
  return start > 0 && rows.every(({ cells }) => cells.length <= width) ? range(start, width) : undefined;
}

function chooseColumns(choice: string, header: string[] | undefined, first: Row): number[] {
  const width = first.cells.length;
  return choice.split(",").flatMap((spaced) => {
    const name = spaced.trim();
    const numbers = /^(\d+)(-(\d*))?$/.exec(name);
    if (numbers) {
      const [from, to] = [Number(numbers[1]), Number(numbers[2] ? numbers[3] || width : numbers[1])];
      if (from >= 1 && from <= to && to <= width) return range(from - 1, to);
    } else {
      const key = (text: string): string => text.normalize("NFKC").toLowerCase();
      const column = header?.findIndex((cell) => key(cell) === key(name)) ?? -1;
      if (column >= 0) return [column];
    }
    const names = header ? `: ${header.slice(0, 20).map(describe).join(", ")}` : "";
    malformed(`--columns names ${describe(name)}, but the columns are 1 to ${width}${names}`);
  });
}

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, index) => start + index);
}
