// A strided copy as the host plans it. All strides and offsets are in bytes.

/** How the innermost axes are copied. */
export const enum CopyMethod {
  /** One axis, a run at a time. */
  Runs,
  /** One axis, whose output is dense, a vector at a time. */
  Shuffle,
  /** Two axes, in square blocks: the outer one is dense in the input, the inner one in the output. */
  Transpose,
}


@unmanaged
export class CopyAxis {
  count: i32;
  outputStride: i32;
  inputStride: i32;
}


@unmanaged
export class CopyPlan {
  method: CopyMethod;
  /** The bytes that are adjacent in both input and output. */
  runBytes: i32;
  /** `CopyAxis` records, outermost first, and the first of them that the method handles itself. */
  axes: usize;
  innerAxes: usize;
  /** For a shuffle: the steps of its axis that one vector holds. */
  stepsPerVector: i32;
  /** For a shuffle: the loads that make a vector. Each is an offset, then the 16 lane indices of a swizzle. */
  windows: usize;
  windowsEnd: usize;
}
