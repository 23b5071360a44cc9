import type { NN } from "../../nn.js";
import type { ArrayType, TypedArray } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import type { Range } from "../../runtime/random.js";
import { findPrototype, functionOf, pointeeOf, type Prototype } from "../prototypes.js";
import type { Layout } from "./layout.js";

/** Arguments by their names in the prototype. Those that a kernel does not have are passed over. */
export type Arguments = Readonly<Record<string, unknown>>;

/** A buffer that is filled from a file, or goes to one, in every frame. */
export interface Port {
  readonly type: ArrayType;
  readonly layout: Layout;
  readonly memory: TypedArray;
  /** Which of the testbench's input files or outputs it belongs to. */
  readonly stream: number;
  /** Of random inputs. */
  readonly range?: Range;
}

interface Step {
  readonly name: string;
  readonly run: () => void;
  readonly isTimed: boolean;
}

/** The array that a kernel takes for the first of `names` that it has. */
export function typeOf(kernel: Prototype, ...names: string[]): ArrayType {
  return pointeeOf(kernel.args.find(({ name }) => names.includes(name))!) ?? Int8Array;
}

/** The buffers and calls of one run. A testbench wires them up once, and each frame goes through them. */
export class Rig {
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly steps: Step[] = [];
  private readonly arrays: TypedArray[] = [];

  constructor(readonly nn: NN) {}

  /** Zeros in the heap, so that the time holds no copying. */
  allocate<T extends TypedArray>(type: ArrayType<T>, length: number): T {
    const array = this.nn.alloc(type, length);
    this.arrays.push(array);
    return array;
  }

  /** The next buffer of each frame of an input file. */
  input<T extends TypedArray>(type: ArrayType<T>, layout: Layout, range?: Range, stream: number = 0): T {
    const memory = this.allocate(type, layout.span);
    this.inputs.push({ type, layout, memory, stream, range });
    return memory;
  }

  output<T extends TypedArray>(type: ArrayType<T>, layout: Layout): T {
    const memory = this.allocate(type, layout.span);
    this.outputs.push({ type, layout, memory, stream: this.outputs.length });
    return memory;
  }

  /** Passes a result on, or throws the instance's reason for a negative one. */
  check(result: number): number {
    if (result < 0) throw new XannError("INVALID_ARGUMENT", this.nn.lastError!);
    return result;
  }

  scratch(query: string, values: Arguments): Uint8Array {
    return this.allocate(Uint8Array, this.bind(findPrototype(query)!, values)());
  }

  /** Adds a call to every frame. */
  call(kernel: Prototype, values: Arguments, isTimed: boolean = true): void {
    this.steps.push({ name: kernel.name, run: this.bind(kernel, values), isTimed });
  }

  release(): void {
    for (const array of this.arrays.splice(0)) this.nn.free(array);
  }

  private bind({ name, args }: Prototype, values: Arguments): () => number {
    const kernel = functionOf(this.nn, name);
    const positional = args.map((parameter) => values[parameter.name]);
    return () => this.check(kernel(...positional));
  }
}
