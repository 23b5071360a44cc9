// The names of a model's classes.
import Papa from "papaparse";
import { describe } from "../../runtime/errors.js";
import { LIMITS, checkLimit } from "./data.js";
import { countMatches, parseJson } from "./text.js";
import { counted, malformed } from "./wording.js";

const NUMBERED = /^"?(\d+)"?(?:\s*[:,;|=\t]|\s)\s*(\S.*)$/;
const HEADING = /^\W*((id|index|number)\W+)?(class|label|name|category|class.?name|display.?name)e?s?\b/i;

/**
 * Reads a name a line (numbered or not), one line of names, or a JSON list or object.
 * `classCounts` are the lengths that would fit an output.
 */
export function decodeLabels(text: string, classCounts: readonly number[]): string[] {
  checkLimit(countMatches(text, /\n/g), LIMITS.lines, "line");
  const readings = /^\s*(\[\s*["\]]|\{)/.test(text) ? [fromJson(parseJson(text))] : readingsOfLines(text);
  const labels = readings.find(({ length }) => classCounts.includes(length));
  if (labels) return labels;
  const { length } = readings[0];
  const advice = classCounts.includes(length - 1) ? '; if the first is a header or "background", remove it' : "";
  malformed(`the file has ${counted(length, "label")}, but the model has ${classCounts.join(" or ")} classes${advice}`);
}

function readingsOfLines(text: string): string[][] {
  const lines = text
    .split("\n")
    .map((line) => line.trim().replace(/[,;\s]{1,100}$/, ""))
    .filter((line) => line !== "" && !/^sep=.$/.test(line));
  const readings = [fromLines(lines)];
  if (HEADING.test(lines[0] ?? "")) readings.push(fromLines(lines.slice(1)));
  if (lines.length === 1)
    readings.push(Papa.parse<string[]>(lines[0].replace(/([,;]) +"/g, '$1"')).data[0].map((name) => name.trim()));
  return readings;
}

/** Numbers in front count only if they are those of all classes, from 0 or from 1. */
function fromLines(lines: string[]): string[] {
  const numbered = lines.map((line) => NUMBERED.exec(line) ?? ["", "NaN", line]);
  const names = inNumberOrder(numbered.map(([, number, name]) => [Number(number), name])) ?? lines;
  return names.map((name) => (/^".*"$/.test(name) ? name.slice(1, -1).replaceAll('""', '"').trim() : name));
}

function inNumberOrder(entries: [number, string][]): string[] | undefined {
  const sorted = entries.toSorted(([a], [b]) => a - b);
  const first = sorted[0]?.[0];
  return first <= 1 && sorted.every(([number], index) => number === first + index)
    ? sorted.map(([, name]) => name)
    : undefined;
}

function fromJson(json: unknown): string[] {
  const entries = Object.entries(json as object).map(([key, value]: [string, unknown]): [number, string] => {
    // Keras maps a name to its number, and ImageNet's index maps a number to [identifier, name].
    if (typeof value === "number") return [value, key];
    const name: unknown = Array.isArray(value) && /^\d+$/.test(key) ? value.at(-1) : value;
    return typeof name === "string"
      ? [Number(key), name]
      : malformed(`label ${describe(key)} is ${describe(value)}, not a name`);
  });
  return inNumberOrder(entries) ?? malformed("the labels must be a list, or be numbered from 0 without gaps");
}
