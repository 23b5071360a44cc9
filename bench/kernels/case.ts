import type { NN } from "xann";
import type { ArrayType, TypedArray } from "../../src/runtime/arrays.js";

/** What a case is set up with. */
export interface Workshop {
  readonly nn: NN;
  /** 1 for the realistic size, or 10: multiply one dimension by it, so that the work grows by as much. */
  readonly scale: number;
  /** An `nn.alloc` array of zeros, freed after the case. */
  zeros<T extends TypedArray>(type: ArrayType<T>, length: number): T;
  /** Likewise, of seeded values in `lowest..highest`: by default -1..1 for floats, else the type's range up to 32 bits. */
  random<T extends TypedArray>(type: ArrayType<T>, length: number, lowest?: number, highest?: number): T;
}

/** Two ways to do the same work on the same arrays. */
export interface Workload {
  /** In the case's unit. Bytes are those read plus those written. */
  readonly work: number;
  /** The `xa_nn_*` call. It returns the status, which must be 0. */
  readonly kernel: () => number;
  /** The typed-array loop that a programmer would write without this library. */
  readonly loop: () => void;
}

/** A row of the kernel table. Each bench/kernels/FAMILY.ts exports a list of them as `cases`. */
export interface KernelCase {
  /** The function without `xa_nn_`, then its sizes: "avgpool_8 56x56x64, 3x3". */
  readonly name: string;
  readonly family: string;
  readonly unit: "MACs" | "bytes";
  /** How many times as fast as the loop the kernel must be: 8 for 8-bit products, 3 for wider ones, else 1. */
  readonly requiredRatio: number;
  setUp(workshop: Workshop): Workload;
}
