import { loadModel } from "../../model/index.js";
import { inspectModel } from "../../model/inspect.js";
import type { ModelOptions } from "../../model/source.js";
import type { NN } from "../../nn.js";
import type { Inputs } from "../inputs.js";
import type { Snapshot } from "./folder.js";

export interface SnapshotRequest {
  bytes: Uint8Array;
  options: ModelOptions;
  inputs: Inputs;
  frame: number;
  /** Whether the frames before it run first, to bring the model's state to where it was. */
  keepsState: boolean;
}

/** The model's inputs and every operator's outputs at one frame, in the order of execution. */
export function takeSnapshots(nn: NN, { bytes, options, inputs, frame, keepsState }: SnapshotRequest): Snapshot[] {
  const summary = inspectModel(nn, bytes, options);
  const model = loadModel(nn, bytes, options);
  try {
    if (keepsState) for (let earlier = 0; earlier < frame; earlier++) model.run(inputs.frame(earlier));
    const placeAmongOutputs = (tensor: number): number => summary.outputs.findIndex(({ index }) => index === tensor);
    const given = inputs.frame(frame).map((data, modelInput): Snapshot => {
      const { index } = summary.inputs[modelInput];
      return { ...summary.inputs[modelInput], tensor: index, modelInput, modelOutput: placeAmongOutputs(index), data };
    });
    const computed = model.trace(inputs.frame(frame)).map(({ op, type, tensor, shape, data }): Snapshot => {
      const { outputs } = summary.operators[op];
      const output = outputs.findIndex(({ index }) => index === tensor);
      return {
        ...outputs[output],
        shape,
        tensor,
        operator: { index: op, type, output },
        modelOutput: placeAmongOutputs(tensor),
        data,
      };
    });
    return [...given, ...computed];
  } finally {
    model.dispose();
  }
}
