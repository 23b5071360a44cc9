import { isArrayOf, type ArrayType } from "../runtime/arrays.js";
import { XannError, refuse, withArticle } from "../runtime/errors.js";
import type { Heap } from "../runtime/heap.js";
import type { Instruction } from "./compile/compiler.js";
import type { Program } from "./compile/program.js";
import { arrayTypeNamed, copyElements, formatShape, viewOf, type Tensor, type TensorData } from "./tensor.js";

/** The inputs or the outputs of a program, as views of the heap. */
class Ports {
  readonly views: readonly TensorData[];
  private readonly types: readonly ArrayType<TensorData>[];

  constructor(
    private readonly name: string,
    private readonly tensors: readonly Tensor[],
    heap: Heap,
  ) {
    this.views = tensors.map((tensor) => viewOf(heap, tensor));
    this.types = tensors.map((tensor) => arrayTypeNamed(tensor.type));
  }

  check(arrays: readonly TensorData[]): void {
    const { tensors, types, name } = this;
    if (!Array.isArray(arrays) || arrays.length !== tensors.length) {
      refuse(name, arrays, `be a list of ${tensors.length} typed array${tensors.length === 1 ? "" : "s"}`);
    }
    for (let i = 0; i < tensors.length; i++) {
      const { count, type, shape } = tensors[i];
      const array: unknown = arrays[i];
      if (!isArrayOf(types[i], array) || array.length !== count) {
        refuse(
          `${name}[${i}]`,
          array,
          `be ${withArticle(types[i].name)} of length ${count}, for ${type} ${formatShape(shape)}`,
        );
      }
    }
  }
}

function microseconds(): number {
  return 1000 * (globalThis.performance ?? Date).now();
}

/** Moves data in and out of a program, and undoes a run that fails. */
export class Runner {
  private readonly inputs: Ports;
  private readonly outputs: Ports;
  /** A custom operator could call back into the model. */
  private isRunning = false;

  constructor(
    readonly program: Program,
    heap: Heap,
  ) {
    this.inputs = new Ports("inputs", program.inputs, heap);
    this.outputs = new Ports("outputs", program.outputs, heap);
  }

  checkIdle(): void {
    if (this.isRunning) throw new XannError("INVALID_ARGUMENT", "a model cannot be used from inside its own run");
  }

  run(inputs: readonly TensorData[], outputs?: TensorData[]): TensorData[] {
    if (outputs !== undefined) this.outputs.check(outputs);
    this.execute(inputs, runProgram);
    const { views } = this.outputs;
    if (outputs === undefined) return views.map((view) => view.slice());
    for (let i = 0; i < views.length; i++) copyElements(outputs[i], views[i]);
    return outputs;
  }

  /** A run that calls `observe` after each instruction, while its outputs are still in the heap. */
  runObserved(inputs: readonly TensorData[], observe: (instruction: Instruction, microseconds: number) => void): void {
    this.execute(inputs, ({ instructions, interruption }) => {
      for (const instruction of instructions) {
        const start = microseconds();
        instruction.step?.();
        observe(instruction, instruction.step ? microseconds() - start : 0);
        if (interruption?.isRequested) break;
      }
    });
  }

  /** Refuses all use of the model while another runner works on its state. */
  whileLent<Result>(work: () => Result): Result {
    this.isRunning = true;
    try {
      return work();
    } finally {
      this.isRunning = false;
    }
  }

  private execute(inputs: readonly TensorData[], work: (program: Program) => void): void {
    const { program } = this;
    const { views } = this.inputs;
    this.inputs.check(inputs);
    program.state.save();
    this.isRunning = true;
    try {
      for (let i = 0; i < views.length; i++) copyElements(views[i], inputs[i]);
      program.interruption?.begin();
      work(program);
      program.interruption?.end();
    } catch (error) {
      program.state.restore();
      throw error;
    } finally {
      this.isRunning = false;
    }
  }
}

function runProgram({ steps, interruption }: Program): void {
  for (let i = 0; i < steps.length && !interruption?.isRequested; i++) steps[i]();
}
