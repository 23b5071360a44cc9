// A .golden.json file: inputs for the model beside it, and what it must answer.
import { loadModel, type Model } from "../../model/index.js";
import type { NN } from "../../nn.js";
import { bytesOf, type TypedArray } from "../../runtime/arrays.js";
import type { Tolerance } from "../compare.js";
import { readBuffer } from "./buffers.js";
import {
  checkVersion,
  readExpectations,
  readList,
  readObject,
  readString,
  readTolerance,
  reject,
  type ByRounding,
} from "./fields.js";
import { findMismatch, problemOf, type Problem } from "./problem.js";

interface ModelCase {
  readonly name: string;
  readonly inputs: TypedArray[];
  readonly expect: ByRounding<TypedArray[]>;
}

/** An operator's output in the first case, in double rounding. */
interface TracedOutput {
  readonly op: number;
  readonly tensor: number;
  /** The first 16 hex digits. */
  readonly sha256: string;
}

interface ModelGolden {
  /** The name of the .tflite file. */
  readonly model: string;
  /** Whether each case goes on from the state that the one before it left. */
  readonly stateful: boolean;
  readonly tolerance?: Tolerance;
  readonly cases: readonly ModelCase[];
  readonly trace?: readonly TracedOutput[];
}

/** A case that was run, or the trace. It passed if it has no problem. */
interface CaseResult {
  readonly name: string;
  readonly problem?: Problem;
}

type Inputs = Parameters<Model["run"]>[0];

function readFilledList<T>(path: string, value: unknown, readItem: (path: string, item: unknown) => T): T[] {
  const items = readList(path, value, readItem);
  return items.length > 0 ? items : reject(path, value, "not be empty, or nothing is checked");
}

function readCase(path: string, value: unknown): ModelCase {
  const { name = path, inputs, expect } = readObject(path, value);
  return {
    name: readString(`${path}.name`, name),
    inputs: readList(`${path}.inputs`, inputs, readBuffer),
    expect: readExpectations(`${path}.expect`, expect, (modePath, list) => readFilledList(modePath, list, readBuffer)),
  };
}

function readTracedOutput(path: string, value: unknown): TracedOutput {
  const { op, tensor, sha256 } = readObject(path, value);
  if (!Number.isInteger(op)) reject(`${path}.op`, op, "be an operator's index");
  if (!Number.isInteger(tensor)) reject(`${path}.tensor`, tensor, "be a tensor's index");
  if (typeof sha256 !== "string" || !/^[\da-f]{16}$/i.test(sha256))
    reject(`${path}.sha256`, sha256, "be 16 hex digits");
  return { op: op as number, tensor: tensor as number, sha256: sha256.toLowerCase() };
}

/** Reads a file that has been parsed as JSON. */
export function readModelGolden(json: unknown): ModelGolden {
  const fields = readObject("the file", json);
  checkVersion(fields);
  const { stateful = false, trace } = fields;
  const model = readString("model", fields.model);
  if (!/^[^/\\]+$/.test(model)) reject("model", model, "name a file in the same folder");
  if (typeof stateful !== "boolean") reject("stateful", stateful, "be true or false");
  return {
    model,
    stateful,
    tolerance: readTolerance(fields),
    cases: readFilledList("cases", fields.cases, readCase),
    trace: trace === undefined ? undefined : readFilledList("trace", trace, readTracedOutput),
  };
}

async function shortHash(data: TypedArray): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", bytesOf(data).slice());
  return new DataView(digest).getBigUint64(0).toString(16).padStart(16, "0");
}

/** The first operator that differs is the one to look at, since all after it may only inherit its fault. */
async function checkTrace(model: Model, inputs: Inputs, trace: readonly TracedOutput[]): Promise<Problem | undefined> {
  model.reset();
  const steps = model.trace(inputs);
  for (const { op, tensor, sha256 } of trace) {
    const step = steps.find((candidate) => candidate.op === op && candidate.tensor === tensor);
    if (!step) return { message: `the model has no operator ${op} that writes tensor ${tensor}` };
    const hash = await shortHash(step.data);
    if (hash !== sha256) return { message: `operator ${op} (${step.type}) has the hash ${hash}, expected ${sha256}` };
  }
  return undefined;
}

/** Runs the cases that expect something in the rounding mode of `nn`, then the trace. A model that fails to load throws. */
export async function runModelGolden(nn: NN, golden: ModelGolden, modelBytes: Uint8Array): Promise<CaseResult[]> {
  const model = loadModel(nn, modelBytes);
  const results: CaseResult[] = [];
  try {
    for (const { name, inputs, expect } of golden.cases) {
      const expected = expect[nn.rounding];
      if (!golden.stateful) model.reset();
      try {
        const outputs = model.run(inputs as Inputs);
        if (!expected) continue;
        results.push({ name, problem: findMismatch((i) => `outputs[${i}]`, outputs, expected, golden.tolerance) });
      } catch (error) {
        results.push({ name, problem: problemOf(error) });
      }
    }
    if (golden.trace && nn.rounding === "double") {
      const problem = await checkTrace(model, golden.cases[0].inputs as Inputs, golden.trace).catch(problemOf);
      results.push({ name: "trace", problem });
    }
    return results;
  } finally {
    model.dispose();
  }
}
