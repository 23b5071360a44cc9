import { XannError } from "../../runtime/errors.js";
import type { Runtime } from "../../runtime/runtime.js";
import { storeArray } from "../../runtime/space.js";
import type { Graph, Node, Subgraph } from "../file/graph.js";
import { checkLimit } from "../limits.js";
import type { Operator, Step } from "../operators/operator.js";
import type { Source } from "../source.js";
import { bytesIn, isConstant, labelOf, type Tensor } from "../tensor.js";
import { BudgetedArena, type Budget } from "./budget.js";
import type { Interruption } from "./interruption.js";
import { layOut } from "./layout.js";
import { NodePreparation } from "./preparation.js";
import type { Refusal } from "./refusals.js";
import type { State } from "./state.js";

const OPERATIONS_PER_ELEMENT = 4;
const OPERATIONS_PER_NODE = 50_000;
const MAX_CALL_DEPTH = 16;

/** A node that is ready to run. */
export interface Instruction {
  readonly node: Node;
  /** `null` if the outputs are constants, or share the memory of an input. */
  readonly step: Step | null;
  readonly macs: number;
}

/** A subgraph that is ready to run. */
export interface Routine {
  readonly inputs: readonly Tensor[];
  readonly outputs: readonly Tensor[];
  readonly instructions: readonly Instruction[];
  readonly steps: readonly Step[];
  /** The memory that the tensors and scratch areas share. */
  readonly arenaBytes: number;
  readonly operations: number;
}

/** Turns a graph into routines, and owns their memory. */
export class Compiler {
  readonly runtime: Runtime;
  /** If there are any, no routine may run. */
  readonly refusals: Refusal[] = [];
  readonly resourceNames = new Map<Tensor, string>();
  /** The first tensor that each resource variable is read into or assigned from. */
  readonly resourceValues = new Map<string, Tensor>();
  interruption: Interruption | null = null;
  private readonly arenas: BudgetedArena[] = [];
  private readonly routines = new Map<Subgraph, Routine>();
  private readonly callers: Subgraph[] = [];

  constructor(
    readonly source: Source,
    private readonly graph: Graph,
    readonly budget: Budget,
    readonly state: State,
  ) {
    this.runtime = source.runtime;
  }

  createArena(): BudgetedArena {
    const arena = new BudgetedArena(this.runtime, this.budget);
    this.arenas.push(arena);
    return arena;
  }

  release(): void {
    while (this.arenas.length > 0) this.arenas.pop()!.release();
  }

  compile(subgraph: Subgraph): Routine {
    const { inputs, outputs } = subgraph;
    const operationsBefore = this.budget.operations;
    this.callers.push(subgraph);
    const preparations = subgraph.nodes.map((node) => new NodePreparation(node, subgraph.index, this));
    const instructions = preparations.map((op) => ({ node: op.node, step: this.tryPrepare(op), macs: op.macs }));
    this.callers.pop();
    this.checkPorts(inputs);
    this.checkPorts(outputs);
    const arenaBytes = this.refusals.length > 0 ? 0 : layOut(subgraph, preparations, this);
    const steps = instructions.flatMap(({ step }) => step ?? []);
    return { inputs, outputs, instructions, steps, arenaBytes, operations: this.budget.operations - operationsBefore };
  }

  /** The step with which `op` runs another subgraph. */
  call(op: NodePreparation, index: number): Step {
    const subgraph = this.graph.subgraphs[index] ?? op.invalid(`it calls subgraph ${index}, which does not exist`);
    if (index === 0 || this.callers.includes(subgraph)) op.invalid(`subgraph ${index} calls itself`);
    if (this.callers.length > MAX_CALL_DEPTH) op.invalid(`subgraphs call each other more than ${MAX_CALL_DEPTH} deep`);
    if (subgraph.inputs.length + subgraph.outputs.length > 0) op.invalid(`subgraph ${index} has inputs or outputs`);
    const known = this.routines.get(subgraph);
    if (known) op.countOperations(known.operations);
    const routine = known ?? this.compile(subgraph);
    this.routines.set(subgraph, routine);
    const { steps } = routine;
    return () => {
      for (let i = 0; i < steps.length; i++) steps[i]();
    };
  }

  /** A list of inputs or outputs may name one tensor many times, and each is copied. */
  private checkPorts(tensors: readonly Tensor[]): void {
    for (const tensor of tensors) {
      if (tensor.unsupported) this.refusals.push({ node: null, reason: `${labelOf(tensor)} ${tensor.unsupported}` });
    }
    const byteLength = bytesIn(tensors);
    checkLimit(this.budget.limits, "maxHeapBytes", "the size of the inputs or outputs", byteLength);
    this.budget.addOperations(byteLength);
  }

  private tryPrepare(op: NodePreparation): Step | null {
    const { node } = op;
    const operator = this.source.findOperator(node);
    try {
      if (operator) return this.prepare(op, operator);
      op.unsupported(node.isCustom ? "the custom operator" : "the operator");
    } catch (error) {
      if (!(error instanceof XannError)) throw error;
      if (error.code === "UNSUPPORTED_MODEL") this.refusals.push({ node, reason: error.message });
      // What follows a refused operator may fail only because a shape or a constant was never computed.
      else if (this.refusals.length === 0) throw error;
    } finally {
      op.temporary.release();
    }
    return null;
  }

  private prepare(op: NodePreparation, operator: Operator): Step | null {
    const { mainInput = 0, types } = operator;
    if (mainInput !== null) op.checkType(op.peek(mainInput), ...types);
    op.countOperations(OPERATIONS_PER_NODE);
    const step = operator.prepare(op);
    if (!step) {
      op.reads.clear();
      return null;
    }
    const { outputs } = op.node;
    for (const { count } of [...op.reads, ...outputs]) op.countOperations(OPERATIONS_PER_ELEMENT * count);
    if (op.hasEffects || outputs.some((output) => output.isVariable) || ![...op.reads].every(isConstant)) return step;
    this.foldConstants(op, step);
    return null;
  }

  /** Runs a step that reads only constants, once and for all. */
  private foldConstants(op: NodePreparation, step: Step): void {
    const { outputs } = op.node;
    for (const tensor of op.reads) tensor.address = storeArray(op.temporary, tensor.data!);
    for (const slot of [...outputs, ...op.scratches]) slot.address = op.temporary.reserve(slot.byteLength);
    step();
    for (const output of outputs) {
      this.budget.addBytes(output.byteLength);
      output.data = this.runtime.heap.bytes.slice(output.address, output.address + output.byteLength);
    }
    op.space.release();
    op.reads.clear();
    op.scratches.length = 0;
  }
}
