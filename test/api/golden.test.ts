import { expect, test } from "vitest";
import { conform, describeFailure } from "../../src/conformance/conform.js";
import { PROTOTYPES } from "../../src/conformance/prototypes.js";
import { ROUNDINGS, instances, strictInstance } from "../support/instances.js";
import { KERNEL_VECTORS, queryOf, vectors } from "../support/vectors.js";

const NAMES = PROTOTYPES.map(({ name }) => name);

test.each(ROUNDINGS)("all 1,784 kernel vectors pass in %s rounding", async (rounding) => {
  const report = await conform(KERNEL_VECTORS, [instances[rounding]]);
  expect(report.failures.map(describeFailure)).toEqual([]);
  expect(report).toMatchObject({ passed: 1784, failed: 0, skipped: 0 });
});

test("strict mode changes no result, and says that it is the cause when it refuses a vector", async () => {
  const { failures, passed } = await conform(KERNEL_VECTORS, [strictInstance]);
  expect(failures.filter(({ message }) => !/refused.*strict mode/.test(message)).map(describeFailure)).toEqual([]);
  expect(failures.length).toBeGreaterThan(0);
  expect(passed).toBeGreaterThan(failures.length);
});

test("an instance has the 188 functions, the second spelling of the logical ones, and no other", () => {
  const aliases = ["xa_nn_elm_logicaland_boolxbool", "xa_nn_elm_logicalor_boolxbool", "xa_nn_elm_logicalnot_bool"];
  const present = Object.keys(instances.double).filter((name) => /^(xa_nn_|get_)/.test(name));
  expect(NAMES).toHaveLength(188);
  expect(present.sort()).toEqual([...NAMES, ...aliases].sort());
});

test("every function is in a vector, as the call or as its scratch query", () => {
  const covered = new Set(vectors.flatMap((vector) => [vector.fn, queryOf(vector)?.fn]));
  expect(NAMES.filter((name) => !covered.has(name))).toEqual([]);
});
