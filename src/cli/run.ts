import type { Command } from "commander";
import { type Model, loadModel } from "../model/index.js";
import { type NN, createNN } from "../nn.js";
import { printable } from "../runtime/errors.js";
import { comparisonLines } from "./dump/comparison-lines.js";
import { aboutFile, readText, writeFiles } from "./files.js";
import { formatTensor } from "./fit/reading.js";
import { LIMITS, checkLimit, sizeOf } from "./formats/data.js";
import { decodeLabels } from "./formats/labels.js";
import { counted } from "./formats/wording.js";
import { type Inputs, readInputs } from "./inputs.js";
import { MODEL_ARGUMENT, readModelBytes } from "./model-file.js";
import { runFrames } from "./run/frames.js";
import { compareRun, dumpRun, openComparedDump, snapshotRequest, withDumpInputs } from "./run/mismatch.js";
import { type RunOptions, addRunOptions } from "./run/options.js";
import { encodeOutputFile, planOutputFiles } from "./run/output-files.js";
import { profileLines, takeProfile } from "./run/profile.js";
import { classCountOf, describeResult, resultLines, resultOf, topOf } from "./run/results.js";
import type { Session } from "./session.js";

const TOP_OF_ONE_FRAME = 5;

const EXAMPLES = `
Examples:
  xann run kws.tflite --input features.npy --labels words.txt
  xann run model.cc --input photo.jpg --resize crop --output scores.json
  xann run kws.tflite --input in.bin --compare device-dump`;

export function addRunCommand(program: Command, session: Session): void {
  addRunOptions(
    program
      .command("run")
      .description("run a model on a file of input")
      .argument(...MODEL_ARGUMENT),
  )
    .addHelpText("after", EXAMPLES)
    .action(async (path: string, options: RunOptions) => {
      const bytes = readModelBytes(path);
      const nn = await createNN({ rounding: options.rounding, threads: options.threads });
      const model = aboutFile(path, () => loadModel(nn, bytes, { limits: options.limit }));
      try {
        run({ nn, model, path, bytes }, options, session);
      } finally {
        model.dispose();
      }
    });
}

interface LoadedModel {
  nn: NN;
  model: Model;
  path: string;
  bytes: Uint8Array;
}

function run({ nn, model, path, bytes }: LoadedModel, options: RunOptions, session: Session): void {
  const compared = openComparedDump(options);
  const labels = options.labels === undefined ? undefined : readLabels(options.labels, model);
  const inputs = readInputs(model, withDumpInputs(options, compared, model.inputs), session);
  const { frameCount } = inputs;
  const request = snapshotRequest(bytes, inputs, options, compared);
  const sources = [
    path,
    options.labels ?? [],
    [...inputs.sources, ...(compared?.files ?? [])].map((file) => file.path),
  ].flat();
  const outputFiles = planOutputFiles(model.outputs, frameCount, options, sources);
  if (session.json)
    checkLimit(
      frameCount * model.outputs.reduce((sum, { shape }) => sum + sizeOf(shape), 0),
      LIMITS.textValues,
      "JSON value",
    );

  const comparison = compared && compareRun(nn, request, compared, options, session);
  const outputs = runFrames(model, inputs, !options.reset, session);
  const results = outputs.map((values, index) => resultOf(model, model.outputs[index], frameCount, values, labels));
  const profile = options.profile ? takeProfile(model, inputs.frame(0)) : undefined;

  const files = outputFiles.map((file) => encodeOutputFile(file, results, options));
  const written = files.map(([file]) => `Wrote ${printable(file)}`);
  if (options.dump) {
    const count = dumpRun(nn, request, options.dump, files);
    const which = frameCount > 1 ? ` of frame ${request.frame} (--frame picks another)` : "";
    written.push(`Wrote ${counted(count, "tensor")}${which} to ${printable(options.dump)}`);
  } else writeFiles(files);

  session.failed = comparison?.matches === false;
  const top = options.top ?? (frameCount === 1 ? TOP_OF_ONE_FRAME : 1);
  const data = (): object => ({
    model: path,
    rounding: nn.rounding,
    frames: frameCount,
    inputs: model.inputs.map((tensor, index) => ({ ...tensor, ...inputs.sources[index] })),
    outputs: results.map((result) => ({
      ...describeResult(result),
      top: Array.from({ length: frameCount }, (_, frame) => topOf(result, frame, top)),
    })),
    profile,
    comparison,
  });
  session.report(session.json ? data() : {}, () =>
    paragraphs([
      inputLines(model, inputs),
      ...(comparison ? [comparisonLines(comparison)] : results.map((result) => resultLines(result, top))),
      profile ? profileLines(profile) : [],
      written,
    ]),
  );
}

function readLabels(path: string, { outputs }: Model): string[] {
  return aboutFile(path, () => decodeLabels(readText(path), [...new Set(outputs.map(classCountOf))]));
}

function inputLines(model: Model, { sources, frameCount }: Inputs): string[] {
  const frames = frameCount > 1 ? `${counted(frameCount, "frame")} of ` : "";
  return model.inputs.map((tensor, index) => {
    const { path, understood } = sources[index];
    return `Input ${JSON.stringify(tensor.name)}: ${frames}${formatTensor(tensor)} from ${printable(path)} (${understood})`;
  });
}

function paragraphs(blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
