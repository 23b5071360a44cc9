import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { OPERATOR_PAGE, operatorPage } from "../../scripts/operator-table.js";
import { OPERATOR_FAMILIES, builtInOperators } from "../../src/model/operators/registry.js";

test("docs/operators.md is what `npx tsx scripts/operator-table.ts` writes", async () => {
  expect(readFileSync(OPERATOR_PAGE, "utf8").replaceAll("\r\n", "\n")).toBe(await operatorPage());
});

test("no two operators have one name", () => {
  expect(builtInOperators().size).toBe(Object.values(OPERATOR_FAMILIES).flat().length);
});
