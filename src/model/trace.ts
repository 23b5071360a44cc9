import type { Heap } from "../runtime/heap.js";
import { compileRunnable } from "./compile/program.js";
import { checkLimit } from "./limits.js";
import { Runner } from "./runner.js";
import type { Source } from "./source.js";
import { bytesIn, isConstant, valuesOf, viewOf, type Tensor, type TensorData } from "./tensor.js";

/** One output of one operator. */
export interface TraceEntry {
  /** The operator's place in the file. */
  readonly op: number;
  /** Its name, such as `"CONV_2D"`. */
  readonly type: string;
  /** The tensor's index in the file. */
  readonly tensor: number;
  readonly shape: readonly number[];
  readonly data: TensorData;
  /** The operator's time, given with its first output. */
  readonly microseconds: number;
}

/** A resource handle has no elements. */
function hasElements(tensor: Tensor): boolean {
  return !tensor.unsupported;
}

/** Runs once, and copies each tensor that the runner's program writes. */
export function traceProgram(runner: Runner, heap: Heap, inputs: readonly TensorData[]): TraceEntry[] {
  const entries: TraceEntry[] = [];
  runner.runObserved(inputs, ({ node }, microseconds) => {
    const { index: op, type } = node.fusion?.nodes.at(-1) ?? node;
    node.outputs.filter(hasElements).forEach((tensor, i) => {
      const data = isConstant(tensor) ? valuesOf(tensor) : viewOf(heap, tensor).slice();
      entries.push({
        op,
        type,
        tensor: tensor.index,
        shape: [...tensor.shape],
        data,
        microseconds: i === 0 ? microseconds : 0,
      });
    });
  });
  return entries;
}

/** Where operators were fused, this compiles the model again without fusion, on the same state. */
export function traceUnfused(source: Source, runner: Runner, inputs: readonly TensorData[]): TraceEntry[] {
  const { heap } = source.runtime;
  const { graph, instructions, state } = runner.program;
  const { nodes } = graph.subgraphs[0];
  const byteLength = bytesIn(nodes.flatMap((node) => node.outputs));
  checkLimit(source.limits, "maxHeapBytes", "the size of the trace", byteLength);
  if (instructions.length === nodes.length) return traceProgram(runner, heap, inputs);

  const unfused = compileRunnable({ ...source, fuse: false }, state);
  try {
    return runner.whileLent(() => traceProgram(new Runner(unfused, heap), heap, inputs));
  } finally {
    unfused.release();
  }
}
