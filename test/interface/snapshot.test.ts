// Programs written against a release must keep working. If one of these fails, look at the difference: something
// added is fine, and `npx vitest run test/interface --update` records it; something changed or gone is a break.
import { readFileSync, readdirSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import * as core from "xann";
import * as model from "xann/model";
import * as npu from "xann/npu";
import { xann } from "../support/cli.js";

const COMMANDS = ["run", "inspect", "conform", "testbench", "tile"];

/** Each declaration of the built types, without its comments, whichever file it is in. */
function declarations(): string[] {
  const printer = ts.createPrinter({ removeComments: true });
  const files = readdirSync("dist", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".d.ts"));
  return files.flatMap((name) => {
    const source = ts.createSourceFile(name, readFileSync(`dist/${name}`, "utf8"), ts.ScriptTarget.Latest);
    const statements = source.statements.filter((statement) => !ts.isImportDeclaration(statement));
    return statements.flatMap((statement) => {
      if (!ts.isExportDeclaration(statement)) return printer.printNode(ts.EmitHint.Unspecified, statement, source);
      const { elements } = statement.exportClause as ts.NamedExports;
      return name.includes("chunks") ? [] : elements.map((element) => `// ${name} exports ${element.name.text}`);
    });
  });
}

test("the public types are those on record, and none is `any`", async () => {
  const text = `${declarations().sort().join("\n")}\n`;
  expect(text).not.toMatch(/\bany\b/);
  await expect(text).toMatchFileSnapshot("types.snap");
});

test("the exported values are those on record", async () => {
  const lines = Object.entries({ xann: core, "xann/model": model, "xann/npu": npu }).flatMap(([entry, values]) =>
    Object.entries(values).map(
      ([name, value]) => `${entry} ${name} ${typeof value === "number" ? value : typeof value}`,
    ),
  );
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("values.snap");
});

test("the command line's flags are those on record", async () => {
  let text = "";
  for (const command of COMMANDS) {
    const { stdout } = await xann(command, "--help");
    const flags = [...stdout.matchAll(/^ {2}(-\S+(?: \S+)*)/gm)].map(([, flag]) => `  ${flag}\n`);
    text += `${stdout.split("\n")[0]}\n${flags.join("")}`;
  }
  await expect(text).toMatchFileSnapshot("flags.snap");
});
