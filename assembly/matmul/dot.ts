// The one instruction that every product is built on. A 32-bit lane holds consecutive depth steps, as many as fit:
//
//   i16  two 16-bit weights times two 16-bit inputs
//   f32  one float times one float
//   u8   four signed weights times four unsigned inputs, by the relaxed dot product
//   i8   the same bytes as u8, by standard instructions

const EXTREMES = memory.data<u8>([0x80, 0xff], 16);


@inline
export function multiplyAdd<Lane>(sums: v128, weights: v128, inputs: v128): v128 {
  if (isFloat<Lane>()) return f32x4.add(sums, f32x4.mul(weights, inputs));
  if (sizeof<Lane>() == 2) return i32x4.add(sums, i32x4.dot_i16x8_s(weights, inputs));
  if (ASC_FEATURE_RELAXED_SIMD && !isSigned<Lane>()) return i32x4.relaxed_dot_i8x16_i7x16_add_s(weights, inputs, sums);
  const even = i32x4.dot_i16x8_s(i16x8.shr_s(i16x8.shl(weights, 8), 8), i16x8.shr_u(i16x8.shl(inputs, 8), 8));
  const odd = i32x4.dot_i16x8_s(i16x8.shr_s(weights, 8), i16x8.shr_u(inputs, 8));
  return i32x4.add(sums, i32x4.add(even, odd));
}

/**
 * Whether the relaxed dot product takes inputs as unsigned and does not saturate. An engine's compiler tiers may
 * disagree, so each function with a relaxed loop asks on entry. The operands come from memory, or they would be folded.
 */
@inline
export function relaxedDotIsExact(): bool {
  const sums = multiplyAdd<u8>(i32x4.splat(0), v128.load8_splat(EXTREMES), v128.load8_splat(EXTREMES, 1));
  return i32x4.extract_lane(sums, 0) == 4 * -128 * 255;
}


@inline
export function isRelaxed<Lane>(): bool {
  return sizeof<Lane>() == 1 && !isSigned<Lane>();
}
