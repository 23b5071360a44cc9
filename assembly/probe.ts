// A module of its own, small enough to compile at start-up: what does this engine's relaxed dot product return?

/** Four bytes of weights times four bytes of inputs. */
export function relaxedDot(weights: i32, inputs: i32): i32 {
  const sums = i32x4.relaxed_dot_i8x16_i7x16_add_s(i32x4.splat(weights), i32x4.splat(inputs), i32x4.splat(0));
  return i32x4.extract_lane(sums, 0);
}
