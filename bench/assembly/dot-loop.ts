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
  const w0 = v128.load(OPERANDS);
  const w1 = v128.load(OPERANDS, 16);
  const w2 = v128.load(OPERANDS, 32);
  const w3 = v128.load(OPERANDS, 48);
  let a = w0;
  let b = w0;
  let c = w0;
  let d = w0;
  let e = w1;
  let f = w1;
  let g = w1;
  let h = w1;
  let left = passes;
  do {
    // Every product has an operand from a changing address, or an engine would compute it once.
    const inputs = OPERANDS + (left & 32);
    const x0 = v128.load(inputs, 64);
    const x1 = v128.load(inputs, 80);
    a = step(a, w0, x0);
    b = step(b, w1, x0);
    c = step(c, w2, x0);
    d = step(d, w3, x0);
    e = step(e, w0, x1);
    f = step(f, w1, x1);
    g = step(g, w2, x1);
    h = step(h, w3, x1);
  } while (--left);
  v128.store(OPERANDS, v128.xor(v128.xor(v128.xor(a, b), v128.xor(c, d)), v128.xor(v128.xor(e, f), v128.xor(g, h))));
  return <f64>passes * 8 * (ASC_FEATURE_RELAXED_SIMD ? 16 : 8);
}
