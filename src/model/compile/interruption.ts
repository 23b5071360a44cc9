import type { Runtime } from "../../runtime/runtime.js";
import type { Subgraph } from "../file/graph.js";
import type { Step } from "../operators/operator.js";
import type { Tensor } from "../tensor.js";
import { initialByte, type State } from "./state.js";

/** Beyond any index, and still a small integer, which no engine allocates. */
const NO_NODE = 2 ** 29;

interface KeptOutput {
  readonly tensor: Tensor;
  /** The index of the node that writes it. */
  readonly writer: number;
  readonly copy: number;
}

/** Lets an operator end a run early, as TFLM's `kTfLiteAbort` does. Outputs not yet written keep their last values. */
export class Interruption {
  /** The index of the node after which this run ends. */
  private lastNode = NO_NODE;
  private readonly outputs: KeptOutput[] = [];

  constructor(private readonly runtime: Runtime) {}

  get isRequested(): boolean {
    return this.lastNode !== NO_NODE;
  }

  requestAfter(node: number): Step {
    return () => void (this.lastNode = node);
  }

  keepOutputs({ nodes, outputs }: Subgraph, state: State): void {
    const wanted = new Set(outputs.filter((tensor) => !tensor.data && !tensor.isVariable));
    for (const node of nodes) {
      for (const tensor of node.outputs.filter((output) => wanted.has(output))) {
        const copy = state.addressOf(`output ${tensor.index}`, tensor.byteLength, initialByte(tensor));
        this.outputs.push({ tensor, writer: node.index, copy });
      }
    }
  }

  begin(): void {
    this.lastNode = NO_NODE;
  }

  end(): void {
    for (let i = 0; i < this.outputs.length; i++) {
      const { tensor, writer, copy } = this.outputs[i];
      if (writer <= this.lastNode) this.runtime.wasm.moveBytes(copy, tensor.address, tensor.byteLength);
      else this.runtime.wasm.moveBytes(tensor.address, copy, tensor.byteLength);
    }
  }
}
