// Moving elements of any type between memory and vector lanes.

export const enum ElementType {
  Int8,
  Uint8,
  Int16,
  Int32,
  Int64,
  Float32,
}

/** Log2 of an element's size in bytes. */
@inline
export function sizeLog2(type: ElementType): i32 {
  if (type <= ElementType.Uint8) return 0;
  return type == ElementType.Float32 ? 2 : type - ElementType.Uint8;
}

/** The address of element `index`. */
@inline
export function at<T>(base: usize, index: i32): usize {
  return base + ((<usize>index) << alignof<T>());
}

/** Eight 8-bit or 16-bit integers as 16-bit lanes. */
@inline
export function load8<T>(address: usize): v128 {
  if (sizeof<T>() == 2) return v128.load(address);
  return isSigned<T>() ? v128.load8x8_s(address) : v128.load8x8_u(address);
}

/** Four elements as 32-bit lanes. */
@inline
export function load4<T>(address: usize): v128 {
  if (sizeof<T>() == 4) return v128.load(address);
  if (sizeof<T>() == 2) return v128.load16x4_s(address);
  return i32x4.extend_low_i16x8_s(load8<T>(address));
}

/** The first `count` bytes of a vector, or all 16 if `count` is larger. */
@inline
export function storeBytes(address: usize, bytes: v128, count: i32): void {
  if (count >= 16) {
    v128.store(address, bytes);
    return;
  }
  let rest = i64x2.extract_lane(bytes, 0);
  if (count & 8) {
    store<i64>(address, rest);
    rest = i64x2.extract_lane(bytes, 1);
    address += 8;
  }
  if (count & 4) {
    store<i32>(address, <i32>rest);
    rest >>= 32;
    address += 4;
  }
  if (count & 2) {
    store<i16>(address, <i16>rest);
    rest >>= 16;
    address += 2;
  }
  if (count & 1) store<i8>(address, <i8>rest);
}

/** Two vectors of 16-bit lanes as sixteen saturated bytes. */
@inline
export function narrowToBytes<T>(low: v128, high: v128): v128 {
  return isSigned<T>() ? i8x16.narrow_i16x8_s(low, high) : i8x16.narrow_i16x8_u(low, high);
}

/** The first `count` of eight 32-bit lanes, or all if `count` is larger, saturated to the element type. */
@inline
export function store8<T>(address: usize, low: v128, high: v128, count: i32): void {
  if (sizeof<T>() == 4) {
    storeBytes(address, low, min(count, 4) << 2);
    if (count > 4) storeBytes(address + 16, high, min(count - 4, 4) << 2);
  } else if (sizeof<T>() == 2) {
    storeBytes(address, i16x8.narrow_i32x4_s(low, high), min(count, 8) << 1);
  } else {
    const words = i16x8.narrow_i32x4_s(low, high);
    const bytes = narrowToBytes<T>(words, words);
    if (count >= 8) v128.store64_lane(address, bytes, 0);
    else storeBytes(address, bytes, count);
  }
}

/** The low halves of four 64-bit lanes. */
@inline
export function lowHalves(first: v128, second: v128): v128 {
  return v128.shuffle<i32>(first, second, 0, 2, 4, 6);
}

/** The sum of four 32-bit lanes. */
@inline
export function sumLanes<T>(lanes: v128): T {
  const pairs = v128.add<T>(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return v128.extract_lane<T>(pairs, 0) + v128.extract_lane<T>(pairs, 1);
}

/** Adds four lanes that are not negative to two 64-bit sums. */
@inline
export function addWide(sums: v128, lanes: v128): v128 {
  return i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes)));
}

/** Lane by lane. A NaN among the candidates never wins. */
@inline
export function larger<T>(best: v128, candidates: v128): v128 {
  return isFloat<T>() ? v128.pmax<T>(best, candidates) : v128.max<T>(best, candidates);
}


@inline
export function clamp<T>(lanes: v128, lowest: v128, highest: v128): v128 {
  if (isFloat<T>()) return v128.pmin<T>(v128.pmax<T>(lanes, lowest), highest);
  return v128.min<T>(v128.max<T>(lanes, lowest), highest);
}

/** `load4` from element `index`, for a type of up to 32 bits that is known only at run time. */
@inline
export function loadAny4(type: ElementType, base: usize, index: i32): v128 {
  if (type == ElementType.Int8) return load4<i8>(at<i8>(base, index));
  if (type == ElementType.Uint8) return load4<u8>(at<u8>(base, index));
  if (type == ElementType.Int16) return load4<i16>(at<i16>(base, index));
  return load4<i32>(at<i32>(base, index));
}

/** `store8` at element `index`, for a type of up to 32 bits that is known only at run time. */
@inline
export function storeAny8(type: ElementType, base: usize, index: i32, low: v128, high: v128, count: i32): void {
  if (type == ElementType.Int8) store8<i8>(at<i8>(base, index), low, high, count);
  else if (type == ElementType.Uint8) store8<u8>(at<u8>(base, index), low, high, count);
  else if (type == ElementType.Int16) store8<i16>(at<i16>(base, index), low, high, count);
  else store8<i32>(at<i32>(base, index), low, high, count);
}

/** The elements of the low halves of two vectors, in turn. */
@inline
export function zipLow<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() == 1) return v128.shuffle<i8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  if (sizeof<T>() == 2) return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
  if (sizeof<T>() == 4) return v128.shuffle<i32>(a, b, 0, 4, 1, 5);
  return v128.shuffle<i64>(a, b, 0, 2);
}

/** The elements of the high halves of two vectors, in turn. */
@inline
export function zipHigh<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() == 1) return v128.shuffle<i8>(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  if (sizeof<T>() == 2) return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
  if (sizeof<T>() == 4) return v128.shuffle<i32>(a, b, 2, 6, 3, 7);
  return v128.shuffle<i64>(a, b, 1, 3);
}

/** Each byte holds its own position. */
@inline
export function bytePositions(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}
