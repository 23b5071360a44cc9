import { SingleBar } from "cli-progress";
import { printable } from "../runtime/errors.js";

export interface Streams {
  stdout: NodeJS.WritableStream;
  stderr: NodeJS.WritableStream & { isTTY?: boolean };
}

export interface Progress {
  advance(steps?: number): void;
  stop(): void;
}

/** A mistake in the command line itself: exit code 2. For a bad file throw a XannError, which gives 1. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** How a command speaks to its user. Results go to the standard output, all else to the standard error. */
export class Session {
  /** Set by a command that ran to its end and found a mismatch: exit code 1. */
  failed = false;

  constructor(
    private readonly streams: Streams,
    readonly json: boolean,
  ) {}

  /** Prints a command's result, once: `data` under `--json`, and otherwise the lines for people. */
  report(data: object, lines: () => readonly string[]): void {
    const text = this.json ? toJson(data) : safeLines(lines());
    this.streams.stdout.write(`${text}\n`);
  }

  /** A warning or a remark. */
  note(message: string): void {
    this.streams.stderr.write(`${safeLines([message])}\n`);
  }

  /** A bar, drawn only on a terminal. Stop it in a `finally`. */
  progress(total: number, unit: string): Progress {
    if (!this.streams.stderr.isTTY || total < 2) return { advance() {}, stop() {} };
    const format = `{bar} {value}/{total} ${unit}, {eta_formatted} left`;
    // With `linewrap` the bar leaves the terminal's settings alone, so an interrupt has nothing to restore.
    const bar = new SingleBar({ stream: this.streams.stderr, format, clearOnComplete: true, linewrap: true });
    bar.start(total, 0);
    return { advance: (steps = 1) => bar.increment(steps), stop: () => bar.stop() };
  }
}

function safeLines(lines: readonly string[]): string {
  return lines.flatMap((line) => line.split("\n").map(printable)).join("\n");
}

/** Typed arrays become arrays. What a JSON number cannot hold (NaN, infinities, integers past 2^53) becomes a string. */
export function toJson(data: unknown): string {
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
    if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
  });
  // JSON escapes only some of the characters that a terminal obeys.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return json.replace(/[^ -~]/g, (character) => (printable(character) === character ? character : escape(character)));
}
