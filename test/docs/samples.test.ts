// Runs the manual's `ts` samples and its `xann` command lines, in a folder with the files that they name.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { format } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { loadModel } from "xann/model";
import { FRAME_SAMPLES, buildNetwork } from "../../examples/dtmf/network.js";
import { xann } from "../support/cli.js";
import { instances } from "../support/instances.js";

const root = process.cwd();
const folder = resolve("build/samples");
const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

function blocks(page: string, language: string): string[] {
  const text = readFileSync(resolve(root, page), "utf8").replaceAll("\r\n", "\n");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);
}

const squeeze = (text: string) => text.replace(/\s+/g, " ").trim();

/** A comment on a `console.log` line is the output itself, unless it is a sentence. */
function promisedOutput(code: string): string[] {
  return [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)]
    .map(([, text]) => text)
    .filter((text) => !/, /.test(text) || text.includes("["));
}

beforeAll(() => {
  rmSync(folder, { recursive: true, force: true });
  execFileSync(process.execPath, ["--import", "tsx", "examples/dtmf/write-files.ts", folder]);
  const copy = (from: string, to: string) => cpSync(from, resolve(folder, to));
  copy("golden/operators/conv_2d_i8_grouped.tflite", "golden/operators/conv_2d_i8_grouped.tflite");
  copy("golden/kernels/xa_nn_vec_relu_std_8_8.jsonl", "captures/relu.jsonl");
  copy(`${folder}/dtmf.tflite`, "model.tflite");
  writeFileSync(`${folder}/input.bin`, new Int8Array(FRAME_SAMPLES));
  writeFileSync(`${folder}/rows.txt`, "-read_inp_file_name in.bin -read_ref_file_name ref.bin\n");
  process.chdir(folder);
});
afterAll(() => process.chdir(root));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe.each(pages)("%s", (page) => {
  test.each(blocks(page, "ts").map((code, index) => [index + 1, code] as const))(
    "sample %i runs",
    async (index, code) => {
      // What a sample may take for granted.
      const given = {
        nn: instances.double,
        loadModel,
        bytes: buildNetwork(),
        features: new Float32Array(FRAME_SAMPLES),
      };
      for (const [name, value] of Object.entries(given)) vi.stubGlobal(name, value);
      const log = vi.spyOn(console, "log").mockImplementation(() => {});
      const file = resolve(folder, `${page}.${index}.ts`);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, code);
      await import(file);
      const printed = log.mock.calls.map((args) => squeeze(format(...args)));
      expect(printed).toEqual(expect.arrayContaining(promisedOutput(code).map(squeeze)));
    },
  );

  const commands = blocks(page, "sh").flatMap((code) =>
    [...code.matchAll(/^(?:npx )?xann ([^#\n]*)/gm)].map(([, line]) => line.trim()),
  );
  test.each(commands)("xann %s", async (line) => {
    const { status, stderr } = await xann(...line.split(/ +/));
    expect(status, stderr).toBe(0);
  });

  test("its links lead somewhere", () => {
    const links = [...readFileSync(resolve(root, page), "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      ([, link]) => link,
    );
    expect(links.filter((link) => !existsSync(resolve(root, dirname(page), link)))).toEqual([]);
  });
});
