import type { Command } from "commander";
import { type Model, loadModel } from "../model/index.js";
import { type NN, createNN } from "../nn.js";
import { aboutFile, readText, writeFiles } from "./files.js";
import { decodeLabels } from "./formats/labels.js";
import { readInputs } from "./inputs.js";
import { MODEL_ARGUMENT, readModelBytes } from "./model-file.js";
import { runFrames } from "./run/frames.js";
import { compareRun, dumpRun, openComparedDump, snapshotRequest, withDumpInputs } from "./run/mismatch.js";
import { type RunOptions, addRunOptions } from "./run/options.js";
import { encodeOutputFile, planOutputFiles } from "./run/output-files.js";
import { takeProfile } from "./run/profile.js";
import { type Report, checkFitsInJson, describeReport, reportLines } from "./run/report.js";
import { classCountOf, resultOf } from "./run/results.js";
import type { Session } from "./session.js";

interface LoadedModel {
  nn: NN;
  model: Model;
  path: string;
  bytes: Uint8Array;
}

const TOP_OF_ONE_FRAME = 5;

const EXAMPLES = `
Examples:
  xann run kws.tflite --input features.npy --labels words.txt
  xann run model.cc --input photo.jpg --resize crop --output scores.json
  xann run kws.tflite --input in.bin --compare device-dump`;

export function addRunCommand(program: Command, session: Session): void {
  const command = program.command("run").description("run a model on a file of input");
  addRunOptions(command)
    .argument(...MODEL_ARGUMENT)
    .addHelpText("after", EXAMPLES)
    .action(async (path: string, options: RunOptions) => {
      const bytes = readModelBytes(path);
      const nn = await createNN({ rounding: options.rounding, threads: options.threads });
      const model = aboutFile(path, () => loadModel(nn, bytes, { limits: options.limit }));
      try {
        const report = run({ nn, model, path, bytes }, options, session);
        session.failed = report.comparison?.matches === false;
        session.report(session.json ? describeReport(report) : {}, () => reportLines(report));
      } finally {
        model.dispose();
      }
    });
}

/** Reads and checks everything, then runs, and writes only at the end. */
function run({ nn, model, path, bytes }: LoadedModel, options: RunOptions, session: Session): Report {
  const compared = openComparedDump(options);
  const labels = options.labels === undefined ? undefined : readLabels(options.labels, model);
  const inputs = readInputs(model, withDumpInputs(options, compared, model.inputs), session);
  const { frameCount } = inputs;
  const top = options.top ?? (frameCount === 1 ? TOP_OF_ONE_FRAME : 1);
  const request = snapshotRequest(bytes, inputs, options, compared);
  const dataPaths = [...inputs.sources, ...(compared?.files ?? [])].map((file) => file.path);
  const outputFiles = planOutputFiles(
    model.outputs,
    frameCount,
    options,
    [path, options.labels ?? [], dataPaths].flat(),
  );
  if (session.json) checkFitsInJson(model.outputs, frameCount, top);

  const comparison = compared && compareRun(nn, request, compared, options, session);
  const outputs = runFrames(model, inputs, !options.reset, session);
  const results = outputs.map((values, index) => resultOf(model, model.outputs[index], frameCount, values, labels));
  const profile = options.profile ? takeProfile(model, inputs.frame(0)) : undefined;

  const files = outputFiles.map((file) => encodeOutputFile(file, results, options));
  const written = files.map(([file]) => file);
  if (options.dump) written.push(dumpRun(nn, request, options.dump, files));
  else writeFiles(files);
  return { model: path, rounding: nn.rounding, inputs, results, top, profile, comparison, written };
}

function readLabels(path: string, { outputs }: Model): string[] {
  return aboutFile(path, () => decodeLabels(readText(path), [...new Set(outputs.map(classCountOf))]));
}
