// Runs one frame in both roundings, and times it.
import { createNN, type NN } from "xann";
import { loadModel, type Model, type TensorData, type TraceEntry } from "xann/model";
import { differenceOf, type Difference } from "../../src/cli/dump/difference.js";
import { unfit } from "../../src/cli/fit/reading.js";
import { decodeLabels } from "../../src/cli/formats/labels.js";
import { decodeText } from "../../src/cli/formats/text.js";
import { classCountOf, resultOf, topOf } from "../../src/cli/run/results.js";
import { profileModel } from "../../src/model/profile.js";
import { bestTime, timeEach } from "../timing.js";
import { withFile } from "./files.js";
import { readFeed, type Feed } from "./inputs.js";
import type { Job, Output, Run } from "./messages.js";

const VALUES_SHOWN = 5;
/** Long enough for the engine to optimize the kernels. */
const WHOLE_RUN_MS = 250;
const ROUNDS = 5;
const ROUND_MS = 15;

/** The frames before `frame` run first, for the sake of models with state. */
function playUpTo<Result>(model: Model, feed: Feed, frame: number, last: (inputs: TensorData[]) => Result): Result {
  model.reset();
  for (let index = 0; index < frame; index++) model.run(feed.frame(index));
  return last(feed.frame(frame));
}

function differencesOf(double: TraceEntry[], single: TraceEntry[]): Map<number, Difference> {
  const differences = new Map<number, Difference>();
  double.forEach(({ op, data }, index) => {
    const difference = single[index] && differenceOf(data, single[index].data);
    if (difference && !differences.has(op)) differences.set(op, difference);
  });
  return differences;
}

/** Means, because most steps are shorter than a tick of the clock; the best of several rounds, because of other work. */
function measure(model: Model, inputs: TensorData[]): Pick<Run, "microseconds" | "steps"> {
  const outputs = model.run(inputs);
  const microseconds = bestTime(() => model.run(inputs, outputs), WHOLE_RUN_MS);
  const steps = profileModel(model, inputs).map(({ ops }) => ({ ops, microseconds: Infinity }));
  for (let round = 0; round < ROUNDS; round++) {
    const sums = steps.map(() => 0);
    let runs = 0;
    timeEach(() => {
      profileModel(model, inputs).forEach((step, index) => (sums[index] += step.microseconds));
      runs++;
    }, ROUND_MS);
    steps.forEach((step, index) => (step.microseconds = Math.min(step.microseconds, sums[index] / runs)));
  }
  return { microseconds, steps };
}

async function readLabels({ outputs }: Model, file?: File): Promise<string[] | undefined> {
  return file && withFile(file, ({ bytes }) => decodeLabels(decodeText(bytes), outputs.map(classCountOf)));
}

export async function runModel(nn: NN, bytes: Uint8Array, job: Job): Promise<Run> {
  const models = [nn, await createNN({ rounding: "single" })].map((instance) => loadModel(instance, bytes));
  const [model] = models;
  const feed = await readFeed(model, job);
  const { frameCount, remarks } = feed;
  if (job.frame >= frameCount) unfit(`frame ${job.frame} was asked for, but the last is ${frameCount - 1}`);
  const labels = await readLabels(model, job.labels).catch((error: Error) => {
    remarks.push(`The labels are left out. ${error.message}.`);
    return undefined;
  });

  const [double, single] = models.map((each) => playUpTo(each, feed, job.frame, (inputs) => each.run(inputs)));
  const outputs = model.outputs.map((tensor, i): Output => ({
    tensor,
    top: topOf(resultOf(model, tensor, 1, double[i], labels), 0, VALUES_SHOWN).map((ranked) => ({
      ...ranked,
      single: single[i][ranked.index],
    })),
    difference: differenceOf(double[i], single[i]),
  }));
  const [doubleTrace, singleTrace] = models.map((each) => playUpTo(each, feed, job.frame, each.trace));
  const differences = differencesOf(doubleTrace, singleTrace);
  return { frameCount, remarks, outputs, differences, ...measure(model, feed.frame(job.frame)) };
}
