// Numbers in JSON: nested arrays, alone or in an object, or one such value a line.
import { elementCount } from "../../kernels/shape.js";
import { describe } from "../../runtime/errors.js";
import { LIMITS, checkLimit, type Numbers } from "./data.js";
import { countMatches, parseJson } from "./text.js";
import { counted, malformed } from "./wording.js";
import { parseNumber } from "./number.js";

/** Members that hold the numbers, if none has the tensor's name. */
const USUAL_MEMBERS = ["values", "data", "input", "instances"];

export function decodeJson(text: string, tensorName: string): Numbers {
  checkLimit(countMatches(text, /,|[[{](?=\s*[[{])/g), 2 * LIMITS.textValues, "JSON item");
  const root = pickNumbers(isJsonLines(text) ? parseLines(text) : parseJson(text), tensorName);
  const shape: number[] = [];
  for (let item = root; Array.isArray(item); item = pickNumbers(item[0], tensorName)) {
    checkLimit(shape.push(item.length), LIMITS.dimensions, "dimension");
  }
  checkLimit(elementCount(shape), LIMITS.textValues, "value");

  const values = new Float64Array(elementCount(shape));
  const path: number[] = [];
  let next = 0;
  const wrong = (item: unknown, expected: string): never => {
    const place = path.length > 0 ? `item ${path.map((index) => `[${index}]`).join("")}` : "the content";
    malformed(
      `${place} is ${Array.isArray(item) ? `a list of ${item.length}` : describe(item)}, but should be ${expected}`,
    );
  };
  const visit = (wrapped: unknown): void => {
    const item = pickNumbers(wrapped, tensorName);
    const axis = path.length;
    if (axis === shape.length) {
      const value = typeof item === "string" ? parseNumber(item) : typeof item === "boolean" ? Number(item) : item;
      values[next++] = typeof value === "number" ? value : wrong(item, "a number");
      return;
    }
    if (!Array.isArray(item) || item.length !== shape[axis])
      return wrong(item, `a list of ${counted(shape[axis], "item")}`);
    for (path[axis] = 0; path[axis] < item.length; path[axis]++) visit(item[path[axis]]);
    path.pop();
  };
  visit(root);
  return { kind: "numbers", values, shape, notation: /\d\.\d/.test(text) ? "decimal" : "whole" };
}

/** The member of an object that holds the numbers. Anything else is returned as it is. */
function pickNumbers(value: unknown, tensorName: string, depth = 0): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value) || depth > LIMITS.dimensions) return value;
  const names = Object.keys(value);
  const name = [tensorName, ...USUAL_MEMBERS].find((known) => names.includes(known));
  if (name === undefined && names.length !== 1) {
    const found = names.slice(0, 10).map(describe).join(", ") || "none";
    malformed(`an object needs a member ${describe(tensorName)} or "values"; its members are ${found}`);
  }
  return pickNumbers((value as Record<string, unknown>)[name ?? names[0]], tensorName, depth + 1);
}

/** A single JSON value never begins with two lines that are each a value. */
function isJsonLines(text: string): boolean {
  const lines = text
    .trim()
    .split(/\n\s*/, 2)
    .map((line) => line.trim());
  return lines.length === 2 && lines.every((line) => /^[[{].*[\]}]$/.test(line) || parseNumber(line) !== undefined);
}

function parseLines(text: string): unknown[] {
  checkLimit(countMatches(text, /\n/g), LIMITS.lines, "line");
  return text.split("\n").flatMap((line, index) => (line.trim() === "" ? [] : [parseJson(line, index + 1)]));
}
