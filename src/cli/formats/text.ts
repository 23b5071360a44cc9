// The one place where a user's bytes become text.
import { LIMITS, checkLimit } from "./data.js";
import { malformed } from "./wording.js";

const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, ...mark: number[]])[] = [
  ["utf-32", 0xff, 0xfe, 0, 0],
  ["utf-32", 0, 0, 0xfe, 0xff],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
];

export interface TextOptions {
  /** Bytes that are not UTF-8 become U+FFFD, for formats in which they can only be in a comment or a heading. */
  lenient?: boolean;
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Lines of the result end in "\n". */
export function decodeText(bytes: Uint8Array, { lenient = false }: TextOptions = {}): string {
  checkLimit(bytes.length, LIMITS.textBytes, "text byte");
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32") malformed("the text is in UTF-32; save it as UTF-8");
  // Files that were joined or saved twice have byte-order marks further in; DOS ends a file with Ctrl-Z.
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/\r+\n?/g, (ending) => (ending.endsWith("\n") ? "\n" : "\n".repeat(ending.length)))
    .replace(/^\ufeff+/gm, "")
    .replace(/\cZ\n?$/, "");
  if (text.includes("\0")) malformed("this is binary data, where text was expected");
  if (!lenient && !isValid(bytes, encoding)) {
    const line = lineAt(text, text.indexOf("\ufffd"));
    malformed(`line ${line} is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
  return text;
}

/** Counts without keeping the matches, so that a limit can be checked before parsing. `pattern` must be global. */
export function countMatches(text: string, pattern: RegExp): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

/** Parses JSON that `decodeText` has decoded. `line` is its place, if it is one line of a file. */
export function parseJson(text: string, line?: number): unknown {
  if (text.trim() === "") malformed("the file is empty");
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/\s+/g, " ");
    const position = /at position (\d+)/.exec(reason)?.[1];
    if (position) line ??= lineAt(text, Number(position));
    const where = line ? ` on line ${line}` : "";
    malformed(`invalid JSON${where}: ${reason.replace(/( in JSON)? at position.*/, "")}`);
  }
}

function lineAt(text: string, position: number): number {
  return 1 + countMatches(text.slice(0, position), /\n/g);
}

function encodingOf(bytes: Uint8Array): string {
  const marked = BYTE_ORDER_MARKS.find(([, ...mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  // Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
  const start = bytes.subarray(0, 256);
  const zerosAt = (parity: number): number => start.filter((byte, index) => index % 2 === parity && byte === 0).length;
  if (zerosAt(1) > start.length / 4) return "utf-16le";
  return zerosAt(0) > start.length / 4 ? "utf-16be" : "utf-8";
}

function isValid(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
