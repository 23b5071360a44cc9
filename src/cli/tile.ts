import { resolve } from "node:path";
import { Option, type Command } from "commander";
import type { ModelLimits } from "../model/index.js";
import { createNN, type NN } from "../nn.js";
import { NETWORKS } from "../npu/networks/index.js";
import { PARTITIONS, SCHEDULES, type PlanOptions } from "../npu/tso/types.js";
import type { Rounding } from "../runtime/options.js";
import { checkWritable, writeFiles, type FileContents } from "./files.js";
import { formatCsv } from "./formats/write-csv.js";
import { addInputOptions, type InputOptions } from "./inputs.js";
import { limitOption } from "./model-file.js";
import { collect, roundingOption } from "./options.js";
import { UsageError, type Session } from "./session.js";
import { Evaluator } from "./tile/evaluate.js";
import { csvRows, jsonOf, reportPage, sweepCsvRows, sweepJson } from "./tile/export.js";
import { describeOutcome, describeSweep } from "./tile/print.js";
import { readNpu, readWorkload } from "./tile/sources.js";
import { runSweep, sweptNpus } from "./tile/sweep.js";

interface TileOptions extends InputOptions, Omit<PlanOptions, "tile"> {
  npu: string;
  execute?: boolean;
  sweep?: string[];
  report?: string;
  csv?: string | true;
  rounding: Rounding;
  limit?: Partial<ModelLimits>;
}

export function addTileCommand(program: Command, session: Session): void {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices);
  const command = program
    .command("tile")
    .description("plan a network for an NPU, run the plan, and chart it")
    .argument("<network>", `a quantized .tflite file, a layer table in JSON, or ${Object.keys(NETWORKS).join(", ")}`)
    .option("--npu <machine>", "nmp, window or a JSON file", "nmp")
    .option("--execute", "run the plan, and verify its outputs and counts; on made-up data unless there is --input")
    .option("--sweep <field=a,b,c>", "compare machines; several sweeps give every combination", collect)
    .option("--report <file.html>", "write a page of charts")
    .option("--csv [file]", "write the table as CSV, by default to the standard output")
    .addOption(choice("--cost <model>", "what tiles are chosen by (default: burst)", ["burst", "volume"]))
    .addOption(choice("--edges <tiles>", "full is the TSO paper's equations (default: real)", ["real", "full"]))
    .addOption(choice("--partition <name>", "fix how layers are shared among clusters", PARTITIONS))
    .addOption(choice("--schedule <name>", "fix what stays in a core's buffers", SCHEDULES))
    .addOption(roundingOption())
    .addOption(limitOption());
  addInputOptions(command).action(async (source: string, options: TileOptions) => {
    tile(await createNN({ rounding: options.rounding }), source, options, session);
  });
}

function tile(nn: NN, source: string, options: TileOptions, session: Session): void {
  const { cost, edges, partition, schedule, execute = false, report, csv } = options;
  const planOptions = { cost, edges, partition, schedule };
  checkOptions(options, session);
  const npu = readNpu(options.npu);
  if (npu.machine === "window" && Object.values(planOptions).some((value) => value !== undefined)) {
    throw new UsageError("--cost, --edges, --partition and --schedule do not apply to the window machine");
  }
  const workload = readWorkload(source);
  if (options.input && workload.kind !== "model") throw new UsageError("--input needs a .tflite model");
  const machines = options.sweep && sweptNpus(npu, options.sweep, workload, execute);
  const read = [source, options.npu, ...(options.input ?? [])];
  for (const path of [report, csv]) if (typeof path === "string") checkWritable(path, read);

  const evaluator = new Evaluator(
    nn,
    workload,
    { planOptions, execute, inputOptions: options, limits: options.limit },
    session,
  );
  const sweep = machines && runSweep(evaluator, machines, session);
  // A sweep speaks of its own machines. Only a report needs the one that they were made from.
  const outcome = sweep ? undefined : evaluator.evaluate(npu);
  const rows = (): (string | number)[][] => (outcome ? csvRows(outcome) : sweepCsvRows(sweep!));

  const files: FileContents[] = [];
  if (report) files.push([report, reportPage(outcome ?? evaluator.plan(npu), sweep)]);
  if (typeof csv === "string") files.push([csv, formatCsv(rows())]);
  writeFiles(files);

  session.report(outcome ? jsonOf(outcome) : sweepJson(workload, sweep!), () => {
    if (csv === true) return formatCsv(rows()).trimEnd().split("\n");
    return outcome ? describeOutcome(outcome) : describeSweep(workload, sweep!);
  });
  const outcomes = outcome ? [outcome] : sweep!.flatMap((point) => point.outcome ?? []);
  const problems = outcomes.flatMap(({ execution }) => execution?.problems ?? []);
  if (csv === true) for (const problem of problems) session.note(`xann: ${problem}`);
  session.failed = outcomes.length === 0 || problems.length > 0;
}

function checkOptions({ csv, report, execute, edges, input }: TileOptions, session: Session): void {
  if (csv === true && session.json) throw new UsageError("--csv and --json would both print; give --csv a file");
  if (report === "" || csv === "") throw new UsageError("a file's name cannot be empty");
  if (report && typeof csv === "string" && resolve(report) === resolve(csv)) {
    throw new UsageError("--report and --csv name the same file");
  }
  if (execute && edges === "full") throw new UsageError("--edges full is a formula, and cannot be executed");
  if (input && !execute) throw new UsageError("--input needs --execute");
}
