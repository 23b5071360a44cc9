import { XannError } from "../../runtime/errors.js";
import type { Graph } from "../file/graph.js";
import { readGraph } from "../file/read.js";
import type { Source } from "../source.js";
import { Budget, BudgetedArena } from "./budget.js";
import { Compiler, type Routine } from "./compiler.js";
import { fuse } from "./fusion.js";
import type { Interruption } from "./interruption.js";
import { describeRefusals, type Refusal } from "./refusals.js";
import { State } from "./state.js";

/** A compiled model. It can run unless it has refusals. */
export interface Program extends Routine {
  readonly graph: Graph;
  readonly refusals: readonly Refusal[];
  readonly state: State;
  /** `null` if every run goes to the end. */
  readonly interruption: Interruption | null;
  release(): void;
}

/** Reads and compiles a model, or throws and holds no memory. It works on `sharedState`, if that is given. */
export function compileProgram(source: Source, sharedState?: State): Program {
  const graph = readGraph(source.bytes, source.limits);
  const budget = new Budget(source.limits);
  const stateSpace = new BudgetedArena(source.runtime, budget);
  const state = sharedState ?? new State(stateSpace);
  const compiler = new Compiler(source, graph, budget, state);
  const release = (): void => {
    compiler.release();
    stateSpace.release();
  };
  try {
    const [main] = graph.subgraphs;
    const routine = compiler.compile(source.fuse === false ? main : fuse(main, source.isBuiltIn));
    const { refusals, interruption } = compiler;
    interruption?.keepOutputs(main, state);
    return { ...routine, graph, refusals, state, interruption, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** As `compileProgram`, but throws one error that lists all refusals. */
export function compileRunnable(source: Source, sharedState?: State): Program {
  const program = compileProgram(source, sharedState);
  if (program.refusals.length === 0) return program;
  program.release();
  const lines = describeRefusals(program.refusals).map((line) => `\n  ${line}`);
  throw new XannError("UNSUPPORTED_MODEL", `the model needs what is not implemented:${lines.join("")}`);
}
