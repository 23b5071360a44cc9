import type { NN } from "../nn.js";
import { compileProgram } from "./compile/program.js";
import { describeRefusals } from "./compile/refusals.js";
import { createSource, type Hooks, type ModelOptions } from "./source.js";
import { infoOf, type Tensor, type TensorInfo } from "./tensor.js";

/** Its `type` may also be one that is not supported, such as "float16". */
export interface TensorSummary extends TensorInfo {
  readonly index: number;
  readonly byteLength: number;
  readonly isConstant: boolean;
  readonly isVariable: boolean;
  /** More than 1 if each channel has a scale. */
  readonly scaleCount: number;
}

export interface OperatorSummary {
  readonly op: number;
  readonly type: string;
  readonly inputs: readonly (TensorSummary | null)[];
  readonly outputs: readonly TensorSummary[];
  readonly macs: number;
  /** Why it cannot run. */
  readonly unsupported: string | null;
}

export interface ModelSummary {
  readonly description: string;
  readonly fileBytes: number;
  readonly inputs: readonly TensorSummary[];
  readonly outputs: readonly TensorSummary[];
  /** Those of the first subgraph, as the file has them. */
  readonly operators: readonly OperatorSummary[];
  /** A line for each reason why the model cannot run. */
  readonly unsupported: readonly string[];
  readonly macs: number;
  /** The work of a run, as the limit `maxOperations` counts it. */
  readonly operations: number;
  readonly constantBytes: number;
  /** The memory that the intermediate tensors share, and all that the loaded model holds. 0 if it cannot run. */
  readonly arenaBytes: number;
  readonly heapBytes: number;
}

function summarize(tensor: Tensor): TensorSummary {
  const { index, byteLength, data, isVariable, scales } = tensor;
  return { ...infoOf(tensor), index, byteLength, isConstant: data !== null, isVariable, scaleCount: scales.length };
}

/** Describes a model without running it, also one that is not supported. A damaged one throws. */
export function inspectModel(
  nn: NN,
  bytes: Uint8Array | ArrayBuffer,
  options: ModelOptions = {},
  hooks: Hooks = {},
): ModelSummary {
  const source = createSource(nn, bytes, options, hooks);
  const heapBefore = nn.heapBytes;
  const program = compileProgram(source);
  const heapBytes = nn.heapBytes - heapBefore;
  program.release();

  const { graph, instructions, refusals, operations, arenaBytes } = program;
  const [{ nodes, tensors }] = graph.subgraphs;
  const reasons = new Map(refusals.map(({ node, reason }) => [node, reason]));
  const prepared = new Map(instructions.map((instruction) => [instruction.node.index, instruction]));
  const operators = nodes.map(({ index, type, inputs, outputs }): OperatorSummary => {
    const instruction = prepared.get(index);
    return {
      op: index,
      type,
      inputs: inputs.map((tensor) => tensor && summarize(tensor)),
      outputs: outputs.map(summarize),
      macs: instruction?.macs ?? 0,
      unsupported: (instruction && reasons.get(instruction.node)) ?? null,
    };
  });
  return {
    description: graph.description,
    fileBytes: source.bytes.length,
    inputs: program.inputs.map(summarize),
    outputs: program.outputs.map(summarize),
    operators,
    unsupported: describeRefusals(refusals),
    macs: operators.reduce((sum, { macs }) => sum + macs, 0),
    operations,
    constantBytes: tensors.reduce((sum, { data }) => sum + (data?.length ?? 0), 0),
    arenaBytes,
    heapBytes: refusals.length > 0 ? 0 : heapBytes,
  };
}
