// Vectors as plain bytes, for loops that serve elements of any size.

import { storeBytes } from "../arithmetic/lanes";

/** Each byte holds its own position. */
@inline
export function bytePositions(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** `storeBytes` as a call, since so many small loops end with it. */
function storeLast(address: usize, bytes: v128, count: i32): void {
  storeBytes(address, bytes, count);
}

// Exported apart, or the compiler warns that hosts cannot pass vectors.
export { storeLast };

/** Marks the bytes of a row's last vector that belong to the row. */
@inline
export function lastVectorMask(rowBytes: i32): v128 {
  return i8x16.le_s(bytePositions(), i8x16.splat(<i8>((rowBytes - 1) & 15)));
}
