// Does one job. The page ends this worker when it is done, or when another job comes.
import { createNN } from "xann";
import { decodeModel } from "../../src/cli/formats/decode.js";
import { inspectModel } from "../../src/model/inspect.js";
import { withFile } from "./files.js";
import type { Job, Stages } from "./messages.js";
import { planOnNpu } from "./npu.js";
import { runModel } from "./run.js";

/** Sends a stage's result or its problem. Returns whether there was a result. */
async function report<Stage extends keyof Stages>(stage: Stage, work: () => Promise<Stages[Stage]>): Promise<boolean> {
  try {
    postMessage({ stage, result: await work() });
    return true;
  } catch (error) {
    postMessage({ stage, problem: (error as Error).message });
    return false;
  }
}

onmessage = async ({ data: job }: MessageEvent<Job>) => {
  const nn = createNN();
  let bytes: Uint8Array;
  const isModel = await report("summary", () =>
    withFile(job.model, async (file) => inspectModel(await nn, (bytes = decodeModel(file)))),
  );
  if (!isModel) return;
  await report("run", async () => runModel(await nn, bytes, job));
  await report("npu", async () => planOnNpu(await nn, bytes));
};
