// The form that says how input files are read. Its fields bear the flags' names, since error messages cite those.
import { ARRAY_TYPES } from "../../src/cli/formats/data.js";
import type { ReadingOptions } from "../analysis/messages.js";
import { element } from "../dom.js";

interface Field {
  readonly option: keyof ReadingOptions;
  /** Either a list to choose from, or the attributes of an input. */
  readonly control: readonly string[] | Record<string, string>;
  readonly parse?: (text: string) => unknown;
}

const NUMBER = String.raw`\s*-?\d*\.?\d+\s*`;
const POSITIVE = String.raw`\s*(?=[0.]*[1-9])\d*\.?\d+\s*`;

const numbers = (text: string): number[] => text.split(",").map(Number);

const FIELDS: readonly Field[] = [
  { option: "values", control: ["real", "quantized"] },
  { option: "rawType", control: Object.keys(ARRAY_TYPES) },
  { option: "resize", control: ["crop", "stretch"] },
  { option: "range", control: { pattern: `${NUMBER},${NUMBER}`, title: "black,white, such as 0,1" }, parse: numbers },
  { option: "mean", control: { pattern: `${NUMBER}(,${NUMBER})*`, title: "r,g,b" }, parse: numbers },
  { option: "std", control: { pattern: `${POSITIVE}(,${POSITIVE})*`, title: "r,g,b, all positive" }, parse: numbers },
  { option: "columns", control: { title: "such as 2-4 or x,y,z" } },
  { option: "decimal", control: ["point", "comma"] },
  { option: "header", control: ["yes", "no"], parse: (text) => text === "yes" },
  { option: "array", control: { title: "the name of an array in a C file" } },
  { option: "sampleRate", control: { type: "number", min: "1", max: "768000" }, parse: Number },
  { option: "channel", control: { type: "number", min: "1" }, parse: Number },
];

export function optionFields(): HTMLElement[] {
  return FIELDS.map(({ option: name, control }) => {
    const flag = `--${name.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;
    const input = Array.isArray(control)
      ? element("select", { name }, ...["", ...control].map((value) => new Option(value || "auto", value)))
      : element("input", { name, placeholder: "auto", ...(control as Record<string, string>) });
    return element("label", {}, element("code", {}, flag), input);
  });
}

export function readOptions(form: HTMLFormElement): ReadingOptions {
  const data = new FormData(form);
  const given = FIELDS.filter(({ option }) => data.get(option));
  return Object.fromEntries(given.map(({ option, parse = String }) => [option, parse(data.get(option) as string)]));
}
