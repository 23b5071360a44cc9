// Runs a folder of golden vectors. It reads through `GoldenFiles`, so that it works in a browser too.
import type { NN } from "../nn.js";
import { XannError } from "../runtime/errors.js";
import type { Rounding } from "../runtime/options.js";
import { readKernelVector, runKernelVector, type KernelVector } from "./vectors/kernel.js";
import { readModelGolden, runModelGolden } from "./vectors/model.js";
import { problemOf, type Problem } from "./vectors/problem.js";

/** A read that fails should throw a `XannError`, which counts against that file alone. */
export interface GoldenFiles {
  /** Paths, with "/" between folders. Those that are not vector files are passed over. */
  readonly names: readonly string[];
  text(name: string): string | Promise<string>;
  json(name: string): unknown;
  bytes(name: string): Uint8Array | Promise<Uint8Array>;
}

export interface Failure extends Problem {
  readonly file: string;
  readonly line?: number;
  /** The function or the model. It and the rest are absent where a file is malformed. */
  readonly subject?: string;
  readonly case?: string;
  readonly rounding?: Rounding;
}

/** Counts of kernel vectors and of models. Each counts once, however many cases and rounding modes it has. */
export interface Report {
  readonly files: number;
  passed: number;
  failed: number;
  /** Those that expect nothing in any rounding mode that was run. */
  skipped: number;
  readonly failures: Failure[];
}

/** The failures of a vector or a model, or undefined if it checked nothing. */
type Outcome = Failure[] | undefined;

const KERNEL_FILE = /\.jsonl$/i;
const MODEL_FILE = /\.golden\.json$/i;

export function isVectorFile(name: string): boolean {
  return KERNEL_FILE.test(name) || MODEL_FILE.test(name);
}

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new XannError("INVALID_FILE", `the line is not one whole JSON value: ${(error as Error).message}`);
  }
}

function checkVector(vector: KernelVector, nn: NN): Problem | undefined {
  try {
    return runKernelVector(nn, vector);
  } catch (error) {
    return { message: `the call was refused: ${problemOf(error).message.replace(`${vector.fn}: `, "")}` };
  }
}

function checkLine(file: string, line: number, text: string, instances: readonly NN[]): Outcome {
  try {
    const vector = readKernelVector(parseLine(text));
    const concerned = instances.filter((nn) => vector.expect[nn.rounding]);
    if (concerned.length === 0) return undefined;
    return concerned.flatMap((nn) => {
      const problem = checkVector(vector, nn);
      return problem ? [{ file, line, subject: vector.fn, case: vector.name, rounding: nn.rounding, ...problem }] : [];
    });
  } catch (error) {
    return [{ file, line, ...problemOf(error) }];
  }
}

async function checkKernelFile(files: GoldenFiles, file: string, instances: readonly NN[]): Promise<Outcome[]> {
  const lines = (await files.text(file)).split(/\r\n?|\n/).map((text) => text.trim());
  const first = lines.findIndex(Boolean);
  if (lines[first] === "[" || lines[first] === "{") {
    throw new XannError("INVALID_FILE", `line ${first + 1} starts indented JSON, but each vector must be on one line`);
  }
  const outcomes = lines.flatMap((text, index) => (text ? [checkLine(file, index + 1, text, instances)] : []));
  if (outcomes.length === 0) throw new XannError("INVALID_FILE", "the file holds no vector");
  return outcomes;
}

async function checkModelFile(files: GoldenFiles, file: string, instances: readonly NN[]): Promise<Outcome[]> {
  const golden = readModelGolden(await files.json(file));
  const bytes = await files.bytes(file.slice(0, file.lastIndexOf("/") + 1) + golden.model);
  let failures: Outcome;
  for (const nn of instances) {
    for (const { name, problem } of await runModelGolden(nn, golden, bytes)) {
      failures ??= [];
      if (problem) failures.push({ file, subject: golden.model, case: name, rounding: nn.rounding, ...problem });
    }
  }
  return [failures];
}

/** Runs every vector on each instance whose rounding mode it has an expectation for. */
export async function conform(files: GoldenFiles, instances: readonly NN[], onFileDone?: () => void): Promise<Report> {
  const names = files.names.filter(isVectorFile);
  const report: Report = { files: names.length, passed: 0, failed: 0, skipped: 0, failures: [] };
  for (const file of names) {
    const check = KERNEL_FILE.test(file) ? checkKernelFile : checkModelFile;
    const outcomes = await check(files, file, instances).catch((error) => [[{ file, ...problemOf(error) }]]);
    for (const failures of outcomes) {
      report[!failures ? "skipped" : failures.length > 0 ? "failed" : "passed"]++;
      report.failures.push(...(failures ?? []));
    }
    onFileDone?.();
  }
  if (report.passed + report.failed === 0) {
    const reason = names.length > 0 ? "no vector is for this rounding mode" : "there is no .jsonl or .golden.json file";
    throw new XannError("INVALID_FILE", `nothing was checked: ${reason}`);
  }
  return report;
}

export function describeFailure({ file, line, subject, case: name, rounding, message }: Failure): string {
  const place = line === undefined ? file : `${file}:${line}`;
  const check = [subject, name && `case "${name}"`, rounding && `${rounding} rounding`].filter(Boolean).join(", ");
  return [place, check, message].filter(Boolean).join(": ");
}
