// For loops over rows whose length is no multiple of a vector's.

import { ElementType, bytePositions, storeAny8, storeBytes } from "./lanes";

const SIXTEEN_SET_BYTES = memory.data<i64>([-1, -1, 0, 0]);

/** A mask of the first `count` lanes, or of all if `count` is larger. It hides what was read past a buffer. */
@inline
export function firstLanes<T>(count: i32): v128 {
  return v128.load(SIXTEEN_SET_BYTES + 16 - (min(count, 16 >> alignof<T>()) << alignof<T>()));
}

/**
 * For a loop that computes four lanes a turn, of which those from `index` on are `lanes`. It stores eight elements on
 * every second turn and on the last, and returns the next turn's `previous`.
 */
@inline
export function storeInPairs(
  type: ElementType,
  base: usize,
  index: i32,
  previous: v128,
  lanes: v128,
  count: i32,
): v128 {
  const first = index & -8;
  if (index != first || index + 4 >= count)
    storeAny8(type, base, first, index == first ? lanes : previous, lanes, count - first);
  return lanes;
}

/** Marks the bytes of a row's last vector that belong to the row. */
@inline
export function lastVectorMask(rowBytes: i32): v128 {
  return i8x16.le_s(bytePositions(), i8x16.splat(<i8>((rowBytes - 1) & 15)));
}

/** `storeBytes` as a call, since so many small loops end with it. */
function storeLast(address: usize, bytes: v128, count: i32): void {
  storeBytes(address, bytes, count);
}

// Exported apart, or the compiler warns that hosts cannot pass vectors.
export { storeLast };
