// Any function of a byte is a table of 256 entries.

/** Writes the bytes 0 to 255. A kernel that is run on them in place leaves its own table. */
export function listAllBytes(table: usize): void {
  let bytes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (let i = 0; i < 256; i += 16) {
    v128.store(table + i, bytes);
    bytes = i8x16.add(bytes, i8x16.splat(16));
  }
}

/** Replaces each byte by its entry, perhaps in place. */
export function lookUpBytes(output: usize, input: usize, count: i32, table: usize): void {
  let i = 0;
  for (; i <= count - 4; i += 4) {
    const bytes = load<u32>(input + i);
    store<u8>(output + i, load<u8>(table + (bytes & 255)));
    store<u8>(output + i, load<u8>(table + ((bytes >> 8) & 255)), 1);
    store<u8>(output + i, load<u8>(table + ((bytes >> 16) & 255)), 2);
    store<u8>(output + i, load<u8>(table + (bytes >> 24)), 3);
  }
  for (; i < count; i++) store<u8>(output + i, load<u8>(table + load<u8>(input + i)));
}
