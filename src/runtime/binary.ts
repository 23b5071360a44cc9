/** A build of the kernels, as scripts/build-wasm.ts embeds it. */
interface EmbeddedBuild {
  /** Hexadecimal keeps bytes aligned, so it gzips a quarter smaller than base64, and needs no inflating at start-up. */
  readonly hex: string;
  readonly sharedFlagOffset: number;
}

const UNSHARED_WITH_MAXIMUM = 1;

/** Of lower-case digits. */
export function decodeHex(hex: string): Uint8Array<ArrayBuffer> {
  // A cold loop would be half of the start-up time, so it is left to hosts that have no function for this.
  const { fromHex } = Uint8Array as { fromHex?: (hex: string) => Uint8Array<ArrayBuffer> };
  const decoded = fromHex?.(hex) ?? globalThis.Buffer?.from(hex, "hex");
  if (decoded) return decoded;
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) {
    // Letters have bit 6 set, and are 9 short in their low four bits.
    const digits = (hex.charCodeAt(2 * i) << 8) | hex.charCodeAt(2 * i + 1);
    const values = (digits & 0x0f0f) + 9 * ((digits >> 6) & 0x0101);
    bytes[i] = (values >> 4) | values;
  }
  return bytes;
}

/** The wasm file, importing a shared memory or an ordinary one. */
export function unpackBuild(build: EmbeddedBuild, shared: boolean): Uint8Array<ArrayBuffer> {
  const bytes = decodeHex(build.hex);
  if (!shared) bytes[build.sharedFlagOffset] = UNSHARED_WITH_MAXIMUM;
  return bytes;
}
