// The module's entry points. They trust their arguments: the host checks everything first.
// They may read up to 64 bytes past a buffer, but never write past one.

export * from "./activation/index";
export * from "./conv/index";
export * from "./elementwise/index";
export * from "./matmul/index";
export * from "./matvec/index";
export * from "./output/index";
export * from "./pool/index";
export * from "./recurrent/index";
export * from "./reorg/index";

/** The first address after the read-only tables. */
export function heapStart(): usize {
  return __heap_base;
}

export function isRelaxedBuild(): bool {
  return ASC_FEATURE_RELAXED_SIMD;
}
