// Checks the plain objects that users hand in or keep in files, so that a wrong or misspelt field is refused by name.

import { XannError, describe } from "../runtime/errors.js";

export interface Rule {
  readonly accepts: (value: unknown) => boolean;
  /** Completes "but must be ...". */
  readonly expected: string;
}

export type Rules = Readonly<Record<string, Rule>>;

export const anything: Rule = { accepts: () => true, expected: "anything" };
export const text: Rule = { accepts: (value) => typeof value === "string", expected: "a string" };
export const callback: Rule = { accepts: (value) => typeof value === "function", expected: "a function" };

export function real(lowest: number, highest: number): Rule {
  return {
    accepts: (value) => typeof value === "number" && value >= lowest && value <= highest,
    expected: `a number from ${lowest} to ${highest}`,
  };
}

export function integer(lowest: number, highest: number): Rule {
  const { accepts } = real(lowest, highest);
  return {
    accepts: (value) => Number.isInteger(value) && accepts(value),
    expected: `an integer from ${lowest} to ${highest}`,
  };
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return { accepts: (value) => choices.includes(value), expected: `one of ${choices.map(describe).join(", ")}` };
}

export function optional({ accepts, expected }: Rule): Rule {
  return { accepts: (value) => value === undefined || accepts(value), expected };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `subject` starts each message, as in "the hardware: tles is 0, but must be ...". */
export function checkFields(subject: string, value: unknown, rules: Rules): void {
  if (!isRecord(value)) throw new XannError("INVALID_ARGUMENT", `${subject} must be an object, not ${describe(value)}`);
  for (const name of Object.keys(value)) checkFieldName(subject, name, rules);
  for (const [name, { accepts, expected }] of Object.entries(rules)) {
    if (!accepts(value[name])) refuseField(subject, name, value[name], `be ${expected}`);
  }
}

export function checkFieldName(subject: string, name: string, rules: Rules): void {
  if (Object.hasOwn(rules, name)) return;
  const names = Object.keys(rules);
  const meant = names.find((known) => resembles(known.toLowerCase(), name.toLowerCase().replace(/[\s_-]/g, "")));
  const advice = meant === undefined ? `the fields are ${names.join(", ")}` : `did you mean ${meant}?`;
  throw new XannError("INVALID_ARGUMENT", `${subject}: there is no field ${describe(name)}; ${advice}`);
}

export function refuseField(subject: string, name: string, value: unknown, rule: string): never {
  const found = value === undefined ? "missing" : describe(value);
  throw new XannError("INVALID_ARGUMENT", `${subject}: ${name} is ${found}, but must ${rule}`);
}

/** Whether the two differ in one stretch of at most two letters, or one starts the other. */
function resembles(known: string, given: string): boolean {
  const shorter = Math.min(known.length, given.length);
  let head = 0;
  while (head < shorter && known[head] === given[head]) head++;
  let tail = 0;
  while (head + tail < shorter && known.at(-1 - tail) === given.at(-1 - tail)) tail++;
  return head + tail >= 3 && (head === shorter || Math.max(known.length, given.length) - head - tail <= 2);
}
