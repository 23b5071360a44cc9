import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readPublicApi } from "../../scripts/api-reference/read.js";
import { REFERENCE_PATH, renderReference } from "../../scripts/api-reference/render.js";
import { PROTOTYPES, pointeeOf, type Parameter } from "../../src/conformance/prototypes.js";
import { instances } from "../support/instances.js";

const api = readPublicApi();
const members = api.instance.flatMap((group) => group.members);

const sorted = (union: string) => union.split(" | ").sort().join(" | ");

/** The spellings in TypeScript that a C type may have. */
function typesFor(parameter: Parameter) {
  if (!parameter.type.endsWith("*")) return ["number"];
  if (parameter.dir === "scratch") return ["TypedArray"];
  const array = pointeeOf(parameter)?.name;
  if (!array) return ["TypedArray", "BigInt64Array | Int16Array | Int32Array | Int8Array"];
  if (parameter.type.endsWith("**")) return [`readonly ${array}[]`];
  if (/(shape|extents|strides|axis|sizes|pad_values)$/.test(parameter.name)) return ["IntegerList"];
  return [parameter.nullable ? `${array} | null` : array];
}

test("docs/api.md is current; `npm run docs` writes it anew", () => {
  expect(readFileSync(REFERENCE_PATH, "utf8").split(/\r?\n/)).toEqual(renderReference(api).split("\n"));
});

test("the type of an instance declares exactly what an instance has", () => {
  expect(members.map(({ name }) => name).sort()).toEqual(Object.keys(instances.double).sort());
});

test("every function has a doc comment", () => {
  const exported = Object.values(api.exports).flatMap(({ others }) => others);
  const functions = [...members, ...exported].filter(({ parameters }) => parameters);
  expect(functions.length).toBeGreaterThan(PROTOTYPES.length);
  expect(functions.filter(({ doc }) => doc === "").map(({ name }) => name)).toEqual([]);
});

test("parameters have the names, the order and the types of the C prototypes", () => {
  const faults = PROTOTYPES.flatMap(({ name, args }) => {
    const { parameters = [] } = members.find((member) => member.name === name) ?? {};
    if (parameters.length !== args.length) return [`${name} has ${parameters.length} parameters`];
    return parameters
      .filter((parameter, i) => parameter.name !== args[i].name || !typesFor(args[i]).includes(sorted(parameter.type)))
      .map((parameter) => `${name}(${parameter.name}: ${parameter.type})`);
  });
  expect(faults).toEqual([]);
});
