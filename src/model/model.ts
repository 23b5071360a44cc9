import type { NN } from "../nn.js";
import { XannError } from "../runtime/errors.js";
import { runtimeOf } from "../runtime/runtime.js";
import { Budget, BudgetedArena } from "./compile/budget.js";
import { Compiler, runSteps } from "./compile/compiler.js";
import { State } from "./compile/state.js";
import { readGraph } from "./file/read.js";
import { resolveLimits, type ModelLimits } from "./limits.js";
import { builtInOperators } from "./operators/registry.js";
import {
  arrayTypeNamed,
  infoOf,
  valuesOf,
  isConstant,
  type Tensor,
  type TensorData,
  type TensorInfo,
} from "./tensor.js";

export interface TraceEntry {
  readonly op: number;
  readonly type: string;
  readonly tensor: number;
  readonly shape: readonly number[];
  readonly data: TensorData;
  readonly microseconds: number;
}

export interface Model {
  readonly inputs: readonly TensorInfo[];
  readonly outputs: readonly TensorInfo[];
  run(inputs: readonly TensorData[]): TensorData[];
  trace(inputs: readonly TensorData[]): TraceEntry[];
  reset(): void;
  dispose(): void;
}

export function loadModel(
  nn: NN,
  bytes: Uint8Array | ArrayBuffer,
  options: { limits?: Partial<ModelLimits> } = {},
): Model {
  const runtime = runtimeOf(nn);
  const limits = resolveLimits(options.limits);
  const graph = readGraph(new Uint8Array(bytes), limits);
  const budget = new Budget(limits);
  const space = new BudgetedArena(runtime, budget);
  const state = new State(space);
  const operators = builtInOperators();
  const compiler = new Compiler(runtime, graph, (node) => operators.get(node.type), budget, state);
  const main = compiler.compile(graph.subgraphs[0]);
  if (compiler.refusals.length > 0) {
    throw new XannError(
      "UNSUPPORTED_MODEL",
      compiler.refusals.map(({ node, reason }) => `${node?.type}: ${reason ?? "not supported"}`).join("; "),
    );
  }
  const view = (tensor: Tensor): TensorData =>
    runtime.heap.view(arrayTypeNamed(tensor.type), tensor.address, tensor.count);
  const read = (tensor: Tensor): TensorData => (isConstant(tensor) ? valuesOf(tensor) : view(tensor).slice());
  const write = (inputs: readonly TensorData[]): void =>
    main.inputs.forEach((tensor, i) => view(tensor).set(inputs[i] as never));
  return {
    inputs: main.inputs.map(infoOf),
    outputs: main.outputs.map(infoOf),
    run(inputs) {
      write(inputs);
      runSteps(main.steps);
      return main.outputs.map(read);
    },
    trace(inputs) {
      write(inputs);
      return main.instructions.flatMap(({ node, step }) => {
        step?.();
        return node.outputs
          .filter((tensor) => !tensor.unsupported)
          .map((tensor) => ({
            op: node.index,
            type: node.type,
            tensor: tensor.index,
            shape: tensor.shape,
            data: read(tensor),
            microseconds: 0,
          }));
      });
    },
    reset: () => state.reset(),
    dispose() {
      compiler.release();
      space.release();
    },
  };
}
