// Compiles assembly/ and writes src/runtime/generated/: the embedded binaries and their TypeScript interface.
// With --quick it skips the optimizer and the relaxed build: right results in a few seconds, but no speed.
// It is not run through tsx, which spends 15 s on rewriting the compiler's own modules.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { constants, deflateRawSync } from "node:zlib";
import type { Program } from "assemblyscript";
import asc, { type Transform } from "assemblyscript/asc";
import { describeAbi } from "./describe-abi.js";

const GENERATED = "src/runtime/generated";
const quick = process.argv.includes("--quick");

/** Builds one target of asconfig.json. */
async function compile(target: string): Promise<{ binary: Buffer; abi: string }> {
  let abi = "";
  const transform = { afterInitialize: (program: Program) => void (abi = describeAbi(program)) };
  const flags = ["--config", "asconfig.json", "--target", target, ...(quick ? ["--optimizeLevel", "0"] : [])];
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

function embed(name: string, binary: Buffer): string {
  const deflated = deflateRawSync(binary, { level: constants.Z_BEST_COMPRESSION }).toString("base64");
  const fields = { byteLength: binary.length, sharedFlagOffset: sharedFlagOffset(binary), deflated };
  return `export const ${name} = ${JSON.stringify(fields)};\n`;
}

const standard = await compile("standard");
const relaxed = quick ? standard : await compile("relaxed");
mkdirSync(GENERATED, { recursive: true });
writeFileSync(`${GENERATED}/abi.ts`, standard.abi);
writeFileSync(`${GENERATED}/binaries.ts`, embed("standard", standard.binary) + embed("relaxed", relaxed.binary));
