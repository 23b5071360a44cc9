import { bytesOf } from "../../runtime/arrays.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Node } from "../file/graph.js";
import { MACS_PER_OPERATION } from "../limits.js";
import type { Accelerator } from "../operators/linear/accelerator.js";
import type { Preparation, Step } from "../operators/operator.js";
import { labelOf, type Constant, type Slot, type Tensor, type TensorData } from "../tensor.js";
import { BudgetedArena } from "./budget.js";
import type { Compiler } from "./compiler.js";
import { Interruption } from "./interruption.js";
import { NodeChecks } from "./node-checks.js";
import { initialByte } from "./state.js";

const OPERATIONS_PER_LISTED_INTEGER = 200;

interface Scratch extends Slot {
  readonly byteLength: number;
}

/** Serves one operator while it prepares, and records what its step will need. */
export class NodePreparation extends NodeChecks implements Preparation {
  readonly place: string;
  readonly runtime: Runtime;
  readonly space: BudgetedArena;
  readonly temporary: BudgetedArena;
  readonly accelerate: Accelerator | undefined;

  readonly reads = new Set<Tensor>();
  readonly scratches: Scratch[] = [];
  /** Outputs that share the memory of an input. */
  readonly aliases = new Map<Tensor, Tensor>();
  macs = 0;
  /** Whether the step does more than compute its outputs from its inputs. */
  hasEffects = false;
  private stateCount = 0;

  constructor(
    node: Node,
    private readonly subgraphIndex: number,
    private readonly compiler: Compiler,
  ) {
    super(node, compiler.budget.limits);
    this.place = `operator ${subgraphIndex} ${node.index}`;
    this.runtime = compiler.runtime;
    this.accelerate = compiler.source.accelerate;
    this.space = compiler.createArena();
    this.temporary = new BudgetedArena(this.runtime, compiler.budget);
  }

  input(index: number): Tensor {
    const tensor = this.filled(this.peek(index));
    this.reads.add(tensor);
    return tensor;
  }

  override constant(index: number): Constant {
    const tensor = super.constant(index);
    // Any number of nodes may share one long constant.
    this.countOperations(tensor.byteLength);
    return tensor;
  }

  override integers(index: number): number[] {
    this.countOperations(OPERATIONS_PER_LISTED_INTEGER * this.peek(index).count);
    return super.integers(index);
  }

  countMacs(macs: number): void {
    this.macs += macs;
    this.countOperations(macs / MACS_PER_OPERATION);
  }

  countOperations(operations: number): void {
    this.compiler.budget.addOperations(operations);
  }

  scratch(byteLength: number): Slot {
    const scratch = { address: 0, byteLength };
    this.scratches.push(scratch);
    return scratch;
  }

  alias(output: Tensor, input: Tensor): Step | void {
    this.checkSize(output, input.byteLength);
    this.reads.add(input);
    if (input.isVariable || output.isVariable) {
      const { wasm } = this.runtime;
      return () => wasm.moveBytes(output.address, input.address, input.byteLength);
    }
    if (input.data) output.data = input.data;
    else this.aliases.set(output, input);
  }

  fold(output: Tensor, values: TensorData): void {
    this.checkSize(output, values.byteLength);
    if (output.isVariable) this.unsupported("a variable as the output");
    output.data = bytesOf(values);
  }

  state(byteLength: number, fill: number = 0): number {
    this.hasEffects = true;
    return this.compiler.state.addressOf(`${this.place} ${this.stateCount++}`, byteLength, fill);
  }

  declareResource(name: string): void {
    const [handle] = this.node.outputs;
    if ((handle?.type as string) !== "resource") this.invalid("its output must have the type resource");
    this.compiler.resourceNames.set(handle, name);
  }

  resource(index: number, value: Tensor): number {
    this.hasEffects = true;
    const { resourceNames, resourceValues, state } = this.compiler;
    const name = resourceNames.get(this.node.inputs[index]!) ?? this.invalid(`input ${index} is no variable's handle`);
    const first = resourceValues.get(name) ?? value;
    resourceValues.set(name, first);
    if (first.type !== value.type || first.count !== value.count) {
      this.invalid(
        `its variable holds ${first.count} of ${first.type}, but ${labelOf(value)} has ${value.count} of ${value.type}`,
      );
    }
    return state.addressOf(`resource ${name}`, value.byteLength, initialByte(value));
  }

  subgraph(index: number): Step {
    this.hasEffects = true;
    return this.compiler.call(this, index);
  }

  interruption(): Step {
    if (this.subgraphIndex !== 0) this.unsupported("ending a run from another subgraph");
    this.hasEffects = true;
    return (this.compiler.interruption ??= new Interruption(this.runtime)).requestAfter(this.node.index);
  }

  private checkSize(output: Tensor, byteLength: number): void {
    if (output.byteLength !== byteLength) {
      this.invalid(`${labelOf(output)} has ${output.byteLength} bytes, but must have ${byteLength}`);
    }
  }
}
