import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { TESTBENCHES, defaultParameterFile, findKind } from "../conformance/testbench/index.js";
import { atLine, parseParameterFile } from "../conformance/testbench/parameter-file.js";
import { PRECISIONS } from "../conformance/testbench/precisions.js";
import { runJob, type Host, type RunResult } from "../conformance/testbench/run.js";
import type { Job, Testbench } from "../conformance/testbench/testbench.js";
import { createNN, type NN } from "../nn.js";
import { XannError, describe } from "../runtime/errors.js";
import type { Rounding } from "../runtime/options.js";
import { aboutFile, checkWritable, readBytes, readText, writeFiles } from "./files.js";
import { counted } from "./formats/wording.js";
import { roundingOption } from "./options.js";
import { UsageError, type Session } from "./session.js";
import { formatTable } from "./table.js";

interface TestbenchOptions {
  rounding: Rounding;
  strict?: boolean;
}

/** A job, and the row that it comes from if that is in a parameter file. */
interface Task {
  readonly job: Job;
  readonly file?: string;
  readonly line?: number;
}

type Outcome = Omit<Task, "job"> & (RunResult | { passed: false; message: string });

const KINDS = Object.keys(TESTBENCHES).join(", ");

function describeKinds(): string[] {
  const rows = Object.entries(TESTBENCHES).map(([kind, { about }]) => [kind, about]);
  return [...formatTable(["kind", "tests"], rows), "", '"xann testbench KIND --help" lists the flags of one.'];
}

function describeFlags(kind: string): string[] {
  const { about, flags, dashes } = TESTBENCHES[kind];
  const rows = Object.entries(flags).map(([name, { takes, fallback, about }]) => {
    const isLong = takes.length > 16;
    const meaning = [isLong && takes.replaceAll("|", ", "), about].filter(Boolean).join("; ");
    return [`${dashes}${name} ${isLong ? "NAME" : takes}`, String(fallback ?? ""), meaning];
  });
  const codes = Object.entries(PRECISIONS).map(([code, { spelling }]) =>
    +code === +spelling ? code : `${code} ${spelling}`,
  );
  return [
    `The ${kind} testbench runs ${about}.`,
    "",
    ...formatTable(["flag", "default", "meaning"], rows),
    ...(Object.values(flags).some(({ takes }) => takes === "CODE") ? ["", `CODE: ${codes.join(", ")}.`] : []),
  ];
}

/** File names are relative to `folder`. No output may replace a file that is read, or another output. */
function hostIn(folder: string | undefined, inUse: string[]): Host {
  const locate = (name: string): string => (folder === undefined ? name : resolve(folder, name));
  const targets = new Set<string>();
  return {
    read(name) {
      inUse.push(locate(name));
      return readBytes(locate(name));
    },
    checkWritable(name) {
      checkWritable(locate(name), inUse);
      if (targets.has(resolve(locate(name))))
        throw new XannError("INVALID_FILE", `${name}: two outputs have this name`);
      targets.add(resolve(locate(name)));
    },
    write: (files) => writeFiles(files.map(([name, contents]) => [locate(name), contents])),
    milliseconds: () => performance.now(),
  };
}

function parseCommandLine(testbench: Testbench, words: readonly string[]): Task[] {
  try {
    return [{ job: testbench.parse(words) }];
  } catch (error) {
    throw error instanceof XannError ? new UsageError(error.message) : error;
  }
}

/** Every row is parsed before the first one runs. */
function readParameterFile(testbench: Testbench, file: string): Task[] {
  return aboutFile(file, () =>
    parseParameterFile(readText(file, { lenient: true })).map(({ line, words }) => ({
      job: atLine(line, () => testbench.parse(words)),
      file,
      line,
    })),
  );
}

function runTask(nn: NN, { job, file, line }: Task): Outcome {
  try {
    return { file, line, ...runJob(nn, job, hostIn(file && dirname(file), file ? [file] : [])) };
  } catch (error) {
    if (!(error instanceof XannError)) throw error;
    return { file, line, passed: false, message: error.message };
  }
}

function describeOutcome(outcome: Outcome): string {
  const start = `${outcome.passed ? "PASS" : "FAIL"} ${outcome.file ? `${outcome.file}:${outcome.line}: ` : ""}`;
  if (!("frames" in outcome)) return start + outcome.message;
  const { kernels, frames, microseconds, verified, message } = outcome;
  const verdict = message ?? (verified ? "equal to the reference" : "not verified");
  return `${start}${kernels.join(" + ")}, ${counted(frames, "frame")}, ${microseconds.toFixed(1)} us a frame: ${verdict}`;
}

async function runTestbench(session: Session, kind: string, words: string[], options: TestbenchOptions): Promise<void> {
  const namesFile = words.length === 0 || (words.length === 1 && !/^-./.test(words[0]));
  const tasks = namesFile
    ? readParameterFile(TESTBENCHES[kind], words[0] ?? defaultParameterFile(kind))
    : parseCommandLine(TESTBENCHES[kind], words);
  const nn = await createNN({ rounding: options.rounding, strict: options.strict });
  const runs = tasks.map((task) => runTask(nn, task));
  const failed = runs.filter(({ passed }) => !passed).length;
  const passed = runs.length - failed;
  session.failed = failed > 0;
  session.report({ testbench: kind, passed, failed, runs }, () => [
    ...runs.map(describeOutcome),
    ...(namesFile ? [`${passed} passed, ${failed} failed`] : []),
  ]);
}

export function addTestbenchCommand(program: Command, session: Session): void {
  program
    .command("testbench")
    .description("run one of the API's ten file-based testbenches")
    .argument("<kind>", KINDS)
    .argument("[flags...]", "its flags, or a parameter file (default: paramfilesimple_KIND.txt)")
    .addOption(roundingOption())
    .option("--strict", "also refuse the calls that only the DSP refuses")
    .allowUnknownOption()
    .addHelpText("after", ({ command }) => {
      const kind = findKind(command.args[0] ?? "");
      return ["", ...(kind ? describeFlags(kind) : describeKinds())].join("\n");
    })
    .action((name: string, words: string[], options: TestbenchOptions, command: Command) => {
      if (name === "-help" || words.includes("-help")) command.help();
      const kind = findKind(name);
      if (!kind) throw new UsageError(`there is no testbench ${describe(name)}, only ${KINDS}`);
      return runTestbench(session, kind, words, options);
    });
}
