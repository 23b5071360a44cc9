// Apart from the other decoders, because pngjs needs Node. A page has its own PNG decoder.
import { inflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { LIMITS, type Picture, checkLimit, hasMark } from "./formats/data.js";
import { malformed } from "./formats/wording.js";

/** By colour type. */
const SAMPLES_A_PIXEL = [1, 0, 3, 1, 2, 0, 4];

export function decodePng(bytes: Uint8Array): Picture {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.length < 33 || !hasMark(file, "IHDR", 12)) malformed("the PNG file is damaged: it has no header");
  const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
  checkLimit(width * height, LIMITS.pixels, "pixel");
  try {
    // pngjs neither bounds what an interlaced file inflates to nor notices when rows are missing.
    const plainBytes = height * (1 + Math.ceil((width * file[24] * SAMPLES_A_PIXEL[file[25]]) / 8));
    const rows = inflateSync(compressedRows(file), { maxOutputLength: plainBytes + 4 * height + 64 });
    if (rows.length < plainBytes) throw new Error("rows are missing");
    return { kind: "picture", pixels: PNG.sync.read(file).data, width, height };
  } catch (error) {
    malformed(`the PNG file is damaged or cut short: ${(error as Error).message}`);
  }
}

function compressedRows(file: Buffer): Buffer {
  const parts: Buffer[] = [];
  for (let offset = 8; offset + 12 <= file.length; offset += 12 + file.readUInt32BE(offset)) {
    if (hasMark(file, "IHDR", offset + 4) && offset > 8) throw new Error("it has two headers");
    if (hasMark(file, "IDAT", offset + 4))
      parts.push(file.subarray(offset + 8, offset + 8 + file.readUInt32BE(offset)));
  }
  return Buffer.concat(parts);
}
