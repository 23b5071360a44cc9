const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Of whole groups of four digits. Padding decodes to zero bytes. */
export function decodeBase64(text: string): Uint8Array {
  const values = new Uint8Array(128);
  for (let i = 0; i < 64; i++) values[DIGITS.charCodeAt(i)] = i;
  const bytes = new Uint8Array((text.length / 4) * 3);
  for (let from = 0, to = 0; from < text.length; from += 4, to += 3) {
    const second = values[text.charCodeAt(from + 1)];
    const third = values[text.charCodeAt(from + 2)];
    bytes[to] = (values[text.charCodeAt(from)] << 2) | (second >> 4);
    bytes[to + 1] = (second << 4) | (third >> 2);
    bytes[to + 2] = (third << 6) | values[text.charCodeAt(from + 3)];
  }
  return bytes;
}
