// Nothing but dot products into eight sums: what no convolution can beat without doing fewer of them.

import { multiplyAdd } from "../../assembly/matmul/dot";

const OPERANDS = memory.data(128, 16);


@inline
function step(sums: v128, weights: v128, inputs: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return multiplyAdd<u8>(sums, weights, inputs);
  return multiplyAdd<i16>(sums, weights, inputs);
}

/** Returns how many multiply-adds it did. */
export function dotLoop(passes: i32): f64 {
  const low = v128.load(OPERANDS);
  const high = v128.load(OPERANDS, 16);
  let a = v128.load(OPERANDS, 0);
  let b = v128.load(OPERANDS, 16);
  let c = v128.load(OPERANDS, 32);
  let d = v128.load(OPERANDS, 48);
  let e = v128.load(OPERANDS, 64);
  let f = v128.load(OPERANDS, 80);
  let g = v128.load(OPERANDS, 96);
  let h = v128.load(OPERANDS, 112);
  let left = passes;
  do {
    // The address changes, or an engine would compute each product once.
    const inputs = OPERANDS + (left & 64);
    const x0 = v128.load(inputs, 0);
    a = step(a, low, x0);
    b = step(b, high, x0);
    const x1 = v128.load(inputs, 16);
    c = step(c, low, x1);
    d = step(d, high, x1);
    const x2 = v128.load(inputs, 32);
    e = step(e, low, x2);
    f = step(f, high, x2);
    const x3 = v128.load(inputs, 48);
    g = step(g, low, x3);
    h = step(h, high, x3);
  } while (--left);
  v128.store(OPERANDS, a, 0);
  v128.store(OPERANDS, b, 16);
  v128.store(OPERANDS, c, 32);
  v128.store(OPERANDS, d, 48);
  v128.store(OPERANDS, e, 64);
  v128.store(OPERANDS, f, 80);
  v128.store(OPERANDS, g, 96);
  v128.store(OPERANDS, h, 112);
  return <f64>passes * 8 * (ASC_FEATURE_RELAXED_SIMD ? 16 : 8);
}
