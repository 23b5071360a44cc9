// Looking up four table entries at once.

/** The 32 bits at each of four elements of a table. Of a 16-bit table, that is an entry and the next. */
@inline
export function gather<T>(table: usize, indices: v128): v128 {
  const offsets = i32x4.shl(indices, alignof<T>());
  let lanes = v128.load32_zero(table + i32x4.extract_lane(offsets, 0));
  lanes = v128.load32_lane(table + i32x4.extract_lane(offsets, 1), lanes, 1);
  lanes = v128.load32_lane(table + i32x4.extract_lane(offsets, 2), lanes, 2);
  return v128.load32_lane(table + i32x4.extract_lane(offsets, 3), lanes, 3);
}

/** The line through a table of rising or falling 16-bit entries, at `position / 2^bits`, times `2^bits`. */
@inline
export function interpolate(table: usize, positions: v128, bits: i32): v128 {
  const pairs = gather<u16>(table, i32x4.shr_u(positions, bits));
  const base = v128.and(pairs, i32x4.splat(0xffff));
  const slope = i32x4.sub(i32x4.shr_u(pairs, 16), base);
  return i32x4.add(i32x4.shl(base, bits), i32x4.mul(slope, v128.and(positions, i32x4.splat((1 << bits) - 1))));
}
