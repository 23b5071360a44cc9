// The testbenches' command lines: a flag, then its value. No argument parser takes long flags with one dash.
import { INT32_MAX, checkInteger } from "../../kernels/checks.js";
import { XannError, describe, refuse } from "../../runtime/errors.js";

export interface Flag<T> {
  readonly fallback: T;
  /** For the help: what the flag takes, and what it means. */
  readonly takes: string;
  readonly about: string;
  /** A list takes every number that follows it. */
  readonly isList?: boolean;
  read(name: string, text: string): T;
}

export type Flags = Readonly<Record<string, Flag<unknown>>>;

export type Settings<F extends Flags> = { readonly [Name in keyof F]: F[Name]["fallback"] };

const NUMBER_START = /^\s*[+-]?\.?\d/;

function readInteger(name: string, text: string, lowest: number, highest: number): number {
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? refuse(name, text, "be an integer");
  const value = sign === "-" ? 0 - Number(digits) : Number(digits);
  checkInteger(name, value, lowest, highest);
  return value;
}

/** A fallback of undefined leaves the value to the testbench, which derives it from other flags. */
export function integer<T extends number | undefined>(
  fallback: T,
  about = "",
  lowest = -INT32_MAX - 1,
): Flag<T | number> {
  return { fallback, takes: "N", about, read: (name, text) => readInteger(name, text, lowest, INT32_MAX) };
}

/** A size that buffers are made from, and so cannot be left for the kernel to check. */
export function count(fallback: number, about = ""): Flag<number> {
  return integer(fallback, about, 1);
}

export function float(fallback: number, about = ""): Flag<number> {
  const read = (name: string, text: string): number =>
    /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : refuse(name, text, "be a number such as 0.5");
  return { fallback, takes: "X", about, read };
}

export function choice<T extends string | number | undefined>(
  fallback: T,
  choices: readonly NonNullable<T>[],
  about = "",
): Flag<T> {
  const read = (name: string, text: string): T => {
    const value = typeof choices[0] === "number" ? integer(0).read(name, text) : text;
    return choices.find((known) => known === value) ?? refuse(name, value, `be one of ${choices.join(", ")}`);
  };
  return { fallback, takes: choices.join("|"), about, read };
}

export function toggle(fallback: number, about: string): Flag<number> {
  return choice<number>(fallback, [0, 1], about);
}

export function list(about: string): Flag<number[] | undefined> {
  const read = (name: string, text: string): number[] =>
    (text.match(/\S+/g) ?? []).map((word) => integer(0).read(name, word));
  return { fallback: undefined, takes: "N N ...", about, isList: true, read };
}

export function path(about: string): Flag<string | undefined> {
  return { fallback: undefined, takes: "PATH", about, read: (name, text) => text || refuse(name, text, "be a path") };
}

/** Refuses flags that are valid one by one, but leave out what a run needs or do not go together. */
export function misuse(message: string): never {
  throw new XannError("INVALID_ARGUMENT", message);
}

function flagNameOf(flags: Flags, word: string | undefined): string | undefined {
  const name = /^--?(\w+)$/.exec(word ?? "")?.[1];
  return name !== undefined && Object.hasOwn(flags, name) ? name : undefined;
}

/** Of a flag that is given twice, the later value holds. */
export function parseFlags<F extends Flags>(flags: F, words: readonly string[]): Settings<F> {
  const settings = Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, flag.fallback]));
  for (let next = 0; next < words.length;) {
    const word = words[next++];
    const name = flagNameOf(flags, word) ?? misuse(`${describe(word)} is not a flag of this testbench`);
    if (next === words.length || flagNameOf(flags, words[next])) misuse(`${word} needs a value`);
    let text = words[next++];
    while (flags[name].isList && NUMBER_START.test(words[next] ?? "")) text += ` ${words[next++]}`;
    settings[name] = flags[name].read(word, text);
  }
  return settings as Settings<F>;
}
