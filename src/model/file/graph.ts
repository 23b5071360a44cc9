import type { Tensor } from "../tensor.js";
import type { Table } from "./flatbuffer.js";

/** One operator of a subgraph. */
export interface Node {
  readonly index: number;
  /** The builtin operator's name, or a custom operator's own. */
  readonly type: string;
  readonly isCustom: boolean;
  /** `null` is an optional input that is left out. */
  readonly inputs: readonly (Tensor | null)[];
  readonly outputs: readonly Tensor[];
  /** The schema's name for `options` without the suffix, or `null` if the file has none. */
  readonly optionsName: string | null;
  readonly options: Table;
  readonly customOptions: Uint8Array;
  readonly fusion?: Fusion;
}

/** The work that a convolution or dense layer has taken over from its neighbours. */
export interface Fusion {
  /** All nodes of the file that it stands for, its own included. */
  readonly nodes: readonly Node[];
  /** Input 0 is NCHW, in place of NHWC. */
  readonly isPlanar: boolean;
  /** Zeros around input 0. */
  readonly margins: readonly [top: number, bottom: number, left: number, right: number];
  /** The code of a second fused activation. */
  readonly activation: number;
}

/** Its nodes are in the order of execution. Each tensor is written at most once, and before it is read. */
export interface Subgraph {
  readonly index: number;
  readonly tensors: readonly Tensor[];
  readonly inputs: readonly Tensor[];
  readonly outputs: readonly Tensor[];
  readonly nodes: readonly Node[];
}

/** A checked `.tflite` file. The first subgraph is the model; others are called from it. */
export interface Graph {
  readonly description: string;
  readonly subgraphs: readonly Subgraph[];
}
