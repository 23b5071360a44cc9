import { XannError } from "../../runtime/errors.js";

/** One command line of a parameter file. */
interface Row {
  readonly line: number;
  readonly words: string[];
}

/** A comment, a quoted word, a bare word, or a quote that is never closed. Backslashes escape nothing. */
const TOKEN = /#.*|"([^"]*)"|'([^']*)'|([^\s"'#]\S*)|["']/g;

/** Does `work`, and blames a line for what it throws. */
export function atLine<T>(line: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof XannError ? new XannError("INVALID_FILE", `line ${line}: ${error.message}`) : error;
  }
}

function splitWords(text: string): string[] {
  return [...text.matchAll(TOKEN)].flatMap(([token, doubleQuoted, singleQuoted, bare]) => {
    const word = doubleQuoted ?? singleQuoted ?? bare;
    if (word !== undefined) return [word];
    if (token.startsWith("#")) return [];
    throw new XannError("INVALID_FILE", `the quote ${token} is not closed`);
  });
}

export function parseParameterFile(text: string): Row[] {
  const rows = text
    .split(/\r\n?|\n/)
    .map((row, index) => ({ line: index + 1, words: atLine(index + 1, () => splitWords(row)) }))
    .filter(({ words }) => words.length > 0);
  if (rows.length === 0) throw new XannError("INVALID_FILE", "the file has no row of flags, so nothing would be run");
  return rows;
}
