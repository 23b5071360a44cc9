// Writes docs/operators.md from the registry: npx tsx scripts/operator-table.ts
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import type { Operator } from "../src/model/operators/operator.js";
import { OPERATOR_FAMILIES } from "../src/model/operators/registry.js";
import { ALL_TYPES } from "../src/model/tensor.js";

export const OPERATOR_PAGE = fileURLToPath(new URL("../docs/operators.md", import.meta.url));

function row(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

function table(operators: readonly Operator[]): string {
  const headings = ["Operator", ...ALL_TYPES, "Notes"];
  const rows = operators
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, types, note = "" }) =>
      row([name, ...ALL_TYPES.map((type) => (types.includes(type) ? "✓" : "")), note]),
    );
  return [row(headings), row(headings.map(() => "---")), ...rows].join("\n");
}

export async function operatorPage(): Promise<string> {
  const paragraphs = [
    "<!-- Written by scripts/operator-table.ts from the registry. -->",
    "# Operators",
    `\`loadModel\` runs these ${Object.values(OPERATOR_FAMILIES).flat().length} operators. A tick is a type of the operator's main input.
Convolutions and dense layers on int16 have int8 weights (16x8). TFLite Micro has dropped uint8 arithmetic; where it is
ticked, it follows the \`asym8u\` kernels.`,
    `Unless a note says otherwise, shapes, axes, paddings and biases are constants, or follow from constants and shapes.
Any other operator, type or option is refused by name. You can [add an operator of your own](models.md#your-own-operators).`,
    ...Object.entries(OPERATOR_FAMILIES).flatMap(([heading, operators]) => [`## ${heading}`, table(operators)]),
  ];
  return format(paragraphs.join("\n\n"), { ...(await resolveConfig(OPERATOR_PAGE)), filepath: OPERATOR_PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(OPERATOR_PAGE, await operatorPage());
