// Compiles assembly/ and writes src/runtime/generated/: the embedded binaries and their TypeScript interface.
// With --quick it skips the optimizer and the relaxed build: right results in a few seconds, but no speed.
// It is not run through tsx, which spends 15 s on rewriting the compiler's own modules.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Program } from "assemblyscript";
import asc, { type Transform } from "assemblyscript/asc";
import { buildSync } from "esbuild";
import { describeAbi } from "./describe-abi.js";

const GENERATED = "src/runtime/generated";
const WORKER = "src/runtime/threads/worker.ts";
const quick = process.argv.includes("--quick");

/** Builds one target of asconfig.json. */
async function compile(target: string, entry: string = "assembly/index.ts"): Promise<{ binary: Buffer; abi: string }> {
  let abi = "";
  const transform = { afterInitialize: (program: Program) => void (abi = describeAbi(program, entry)) };
  const flags = [entry, "--config", "asconfig.json", "--target", target, ...(quick ? ["--optimizeLevel", "0"] : [])];
  const { error } = await asc.main(flags, { stderr: process.stderr, transforms: [transform as unknown as Transform] });
  if (error) {
    console.error(error.message);
    process.exit(1);
  }
  return { binary: readFileSync(`build/${target}.wasm`), abi };
}

/** Where the memory import keeps the flag that says "shared". */
function sharedFlagOffset(binary: Buffer): number {
  const memoryImport = Buffer.from("\x03env\x06memory\x02\x03", "latin1");
  const start = binary.indexOf(memoryImport);
  if (start < 0) throw new Error("The binary imports no shared memory.");
  return start + memoryImport.length - 1;
}

/** Appends an empty custom section. Its name must be under 127 bytes. */
function withSection(binary: Buffer, name: string): Buffer {
  return Buffer.concat([binary, Buffer.of(0, name.length + 1, name.length), Buffer.from(name)]);
}

function constant(name: string, value: unknown): string {
  return `export const ${name} = ${JSON.stringify(value)};\n`;
}

function bundleWorker(): string {
  const { outputFiles } = buildSync({
    entryPoints: [WORKER],
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
  });
  return outputFiles[0].text;
}

const standard = await compile("standard");
const relaxed = quick ? standard : await compile("relaxed");
const probe = await compile("probe", "assembly/probe.ts");

// By this name the runtime tells whether a module that it is given is one of these.
const buildName = `xann ${createHash("sha256").update(standard.binary).digest("hex").slice(0, 16)}`;
let embedded =
  constant("buildName", buildName) +
  constant("workerSource", bundleWorker()) +
  constant("probe", probe.binary.toString("hex"));
for (const [name, { binary }] of Object.entries({ standard, relaxed })) {
  const named = withSection(binary, buildName);
  writeFileSync(`build/${name}.wasm`, named);
  embedded += constant(name, { hex: named.toString("hex"), sharedFlagOffset: sharedFlagOffset(named) });
}
mkdirSync(GENERATED, { recursive: true });
writeFileSync(`${GENERATED}/abi.ts`, standard.abi);
writeFileSync(`${GENERATED}/binaries.ts`, embedded);
