import type { Runtime } from "../../runtime/runtime.js";
import type { Space } from "../../runtime/space.js";
import type { Table } from "../file/flatbuffer.js";
import type { Node } from "../file/graph.js";
import type { Constant, Slot, Tensor, TensorData, TensorType } from "../tensor.js";
import type { Accelerator } from "./linear/accelerator.js";

/** An operator's work in one run. It allocates nothing, and reads the `address` of each tensor as it runs. */
export type Step = () => void;

export interface Operator {
  /** The name in the schema, or that of a custom operator. */
  readonly name: string;
  /** The types of its main input. They are checked before `prepare`, and listed in docs/operators.md. */
  readonly types: readonly TensorType[];
  /** Which input that is. Default: 0. `null` leaves the check to `prepare`. */
  readonly mainInput?: number | null;
  /** What else a user must know, for docs/operators.md. */
  readonly note?: string;
  /**
   * Checks everything and does all work that does not depend on the input, once, at load. If the step reads only
   * constants and no state, it runs at once, and its outputs become constants.
   */
  prepare(op: Preparation): Step | void;
}

/** What an operator prepares itself with. Errors are prefixed with the operator's number and name. */
export interface Preparation {
  readonly node: Node;
  /** Tells the node from all others of the model. */
  readonly place: string;
  readonly runtime: Runtime;
  /** Memory that lasts as long as the model. */
  readonly space: Space;
  /** Memory that lasts until `prepare` returns. */
  readonly temporary: Space;
  readonly accelerate: Accelerator | undefined;

  /** Requires `inputs` inputs, or a number in that range, and `outputs` outputs. */
  checkCounts(inputs: number | readonly [least: number, most: number], outputs?: number): void;
  /** Whether an optional input is there. */
  has(index: number): boolean;
  /** An input that the step reads, or updates if it is a variable. A constant is put in the heap. It is not empty. */
  input(index: number): Tensor;
  /** An input that the step does not read. It may be empty. */
  peek(index: number): Tensor;
  /** An input that must be a constant, and is read now, from `data`. */
  constant(index: number): Constant;
  /** The values of a constant int32 or int64 input: a shape, axes, paddings. */
  integers(index: number): number[];
  /** An output, which the step must write in full. It overlaps no input, and is not empty. */
  output(index?: number): Tensor;
  /** The options, by the schema's name without the suffix: "Conv2D". If absent, every field has its default. */
  options(name: string): Table;

  /** Checks an output's shape, and settles those dimensions that the file leaves open. */
  checkShape(tensor: Tensor, shape: readonly number[]): void;
  /** Where TFLM gives an output its shape at load, the file's need only have as many elements. */
  replaceShape(output: Tensor, shape: readonly number[]): void;
  checkRank(tensor: Tensor, least: number, most?: number): void;
  checkType(tensor: Tensor, ...types: readonly TensorType[]): void;
  /** One positive, finite scale, and a zero point inside the type. Float tensors pass. */
  checkQuantized(...tensors: Tensor[]): void;
  /** An axis that may count from the end, as 0..rank - 1. */
  axis(axis: number, rank: number): number;
  /** The file contradicts itself. */
  invalid(reason: string): never;
  /** Says "`what` is not supported". All such operators of a model are reported together. */
  unsupported(what: string): never;
  /** For a step: an index that came as data is out of range. The run is undone. */
  badData(reason: string): never;

  /** Adds to the work of a run, and checks the limit: call it before work or memory in proportion. */
  countMacs(macs: number): void;
  /**
   * Likewise for other work; one unit is about a nanosecond. Each element of the inputs and outputs is counted
   * already, as 4 units: add windows, repeated passes and slow functions.
   */
  countOperations(operations: number): void;

  /** Memory of arbitrary content for the length of the step, aligned to 64. */
  scratch(byteLength: number): Slot;
  /** Gives `output` the bytes of `input`, usually by sharing them. Return the result from `prepare`. */
  alias(output: Tensor, input: Tensor): Step | void;
  /** Makes `output` a constant. */
  fold(output: Tensor, values: TensorData): void;

  /** The address of bytes that last from run to run. `reset` fills them with `fill`; a failed run restores them. */
  state(byteLength: number, fill?: number): number;
  /** Makes output 0, of type resource, the handle of the variable `name`. Names hold across subgraphs. */
  declareResource(name: string): void;
  /** The address of the variable whose handle is input `index`. It is state, with the type and size of `value`. */
  resource(index: number, value: Tensor): number;
  /** The step that runs another subgraph, which has no inputs or outputs. */
  subgraph(index: number): Step;
  /** A function with which the step ends the run after itself. State is kept, as are the outputs not yet written. */
  interruption(): Step;
}
