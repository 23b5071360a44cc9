import { internalsOf, type Model } from "./model.js";
import type { TensorData } from "./tensor.js";

/** One step of `run`. */
export interface ProfileEntry {
  /** The places in the file of the operators that it does. */
  readonly ops: readonly number[];
  /** Their names, such as "PAD+CONV_2D". */
  readonly type: string;
  /** The shape of its first output. */
  readonly shape: readonly number[];
  readonly macs: number;
  readonly microseconds: number;
}

/** Times the steps that `run` executes, and gives the median of `runs` runs. These advance the model's state. */
export function profileModel(model: Model, inputs: readonly TensorData[], runs: number = 1): ProfileEntry[] {
  const { runner } = internalsOf(model);
  const working = runner.program.instructions.filter(({ step }) => step);
  const times = new Map(working.map((instruction) => [instruction, [] as number[]]));
  for (let run = 0; run < runs; run++) {
    runner.runObserved(inputs, (instruction, microseconds) => times.get(instruction)?.push(microseconds));
  }
  return Array.from(times, ([{ node, macs }, samples]) => {
    const nodes = node.fusion?.nodes ?? [node];
    return {
      ops: nodes.map(({ index }) => index),
      type: nodes.map(({ type }) => type).join("+"),
      shape: node.outputs[0]?.shape ?? [],
      macs,
      microseconds: samples.sort((a, b) => a - b)[samples.length >> 1] ?? 0,
    };
  });
}
