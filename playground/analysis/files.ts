// Reading the user's files.
import { LIMITS, checkLimit, hasMark, type Picture } from "../../src/cli/formats/data.js";
import type { NamedBytes } from "../../src/cli/formats/decode.js";
import { malformed } from "../../src/cli/formats/wording.js";

const MAX_FILE_BYTES = 2 ** 28;

/** Hands a file's bytes to `use`, and puts its name in front of any error. */
export async function withFile<Result>(
  file: File,
  use: (file: NamedBytes) => Result | Promise<Result>,
): Promise<Result> {
  try {
    checkLimit(file.size, MAX_FILE_BYTES, "byte");
    const buffer = await file.arrayBuffer().catch(() => malformed("this is a folder, or has changed: choose it again"));
    return await use({ name: file.name, bytes: new Uint8Array(buffer) });
  } catch (error) {
    throw new Error(`${file.name}: ${(error as Error).message}`, { cause: error });
  }
}

/** Undefined for any other kind of file. */
export async function decodeIfPng(bytes: Uint8Array): Promise<Picture | undefined> {
  if (!hasMark(bytes, "\x89PNG") || !hasMark(bytes, "IHDR", 12) || bytes.length < 24) return undefined;
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  checkLimit(header.getUint32(16) * header.getUint32(20), LIMITS.pixels, "pixel");
  const bitmap = await createImageBitmap(new Blob([bytes.slice()]), { colorSpaceConversion: "none" }).catch(() =>
    malformed("the PNG file is damaged or cut short"),
  );
  const { width, height } = bitmap;
  const canvas = new OffscreenCanvas(width, height).getContext("2d")!;
  canvas.drawImage(bitmap, 0, 0);
  return {
    kind: "picture",
    pixels: new Uint8Array(canvas.getImageData(0, 0, width, height).data.buffer),
    width,
    height,
  };
}
