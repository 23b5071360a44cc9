import { inflateSync } from "fflate";

/** A wasm file as the build embeds it. */
export interface EmbeddedBinary {
  readonly byteLength: number;
  /** Deflated, then in base64: gzip gains little on the base64 of the plain bytes. */
  readonly deflated: string;
}

const BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const UNSHARED_WITH_MAXIMUM = 1;

/** An AudioWorklet has no `atob`. Padding decodes to zero bytes at the end, which inflating ignores. */
export function decodeBase64(text: string): Uint8Array {
  const values = new Uint8Array(128);
  for (let i = 0; i < 64; i++) values[BASE64_DIGITS.charCodeAt(i)] = i;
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

export function unpackBinary(binary: EmbeddedBinary): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(binary.byteLength);
  inflateSync(decodeBase64(binary.deflated), { out: bytes });
  return bytes;
}

/** A build of the kernels, importing a shared memory or an ordinary one. */
export function unpackBuild(
  build: EmbeddedBinary & { sharedFlagOffset: number },
  shared: boolean,
): Uint8Array<ArrayBuffer> {
  const bytes = unpackBinary(build);
  if (!shared) bytes[build.sharedFlagOffset] = UNSHARED_WITH_MAXIMUM;
  return bytes;
}
