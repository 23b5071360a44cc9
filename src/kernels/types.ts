import type { TypedArray } from "../runtime/arrays.js";

/** 0, or -1 for a bad call, which writes nothing and leaves its reason in `nn.lastError`. */
export type Status = number;

/** The bytes of scratch that the matching kernel needs here (not on the DSP), or -1 for a bad call. */
export type ScratchSize = number;

/** Any typed array of at least as many bytes as the kernel's size query returns. Its contents do not matter. */
export type Scratch = TypedArray;

/** A shape, a list of axes or of strides. */
export type IntegerList = Int32Array | readonly number[];

/** The implementation of a kernel. It throws on a bad call; only a size query returns a value. */
export type Body<Kernel> = Kernel extends (...args: infer Args) => number ? (...args: Args) => number | void : never;

export type Bodies<Kernels> = { [Name in keyof Kernels]: Body<Kernels[Name]> };
