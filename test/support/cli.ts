import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Writable } from "node:stream";
import { onTestFinished } from "vitest";
import { runProgram } from "../../src/cli/program.js";

/** A stream that keeps what is written to it. */
export class Recorder extends Writable {
  text = "";
  isTTY = false;

  override _write(chunk: Buffer, _encoding: string, done: () => void) {
    this.text += chunk.toString();
    done();
  }
}

/** Runs a command in this process. */
export async function xann(...args: string[]) {
  const streams = { stdout: new Recorder(), stderr: new Recorder() };
  const status = await runProgram(args, streams);
  return { status, stdout: streams.stdout.text, stderr: streams.stderr.text };
}

/** Makes a folder with `files` in it, for the current test only. The result gives the path of a name inside it. */
export function temporaryFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "xann-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const pathOf = (name = "") => join(folder, name);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(pathOf(name)), { recursive: true });
    writeFileSync(pathOf(name), contents);
  }
  return pathOf;
}
