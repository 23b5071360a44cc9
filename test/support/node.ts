import { execFileSync } from "node:child_process";

/** What a fresh Node with `flags` prints for `program`, which may use the built package's `createNN`. */
export function runNode(flags: string[], program: string, prelude = ""): string {
  const source = `${prelude}\nconst { createNN, createNNSync } = await import("xann");\n${program}`;
  const args = [...flags, "--input-type=module", "--eval", source];
  return execFileSync(process.execPath, args, { timeout: 100_000 }).toString().trim();
}
