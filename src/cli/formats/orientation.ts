// A camera stores its sensor's rows, and says in EXIF how the picture is to be turned.
import type { Picture } from "./data.js";

const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;
const AS_STORED = 1;

/** By orientation. Columns and rows are those of the stored picture. */
const REVERSES_COLUMNS = [2, 3, 7, 8];
const REVERSES_ROWS = [3, 4, 6, 7];
const SWAPS_AXES = [5, 6, 7, 8];

/** The picture as a viewer shows it. `exif` begins with its TIFF header. */
export function turnUpright(picture: Picture, exif: Uint8Array): Picture {
  const orientation = readOrientation(exif);
  const [reversesColumns, reversesRows, swapsAxes] = [REVERSES_COLUMNS, REVERSES_ROWS, SWAPS_AXES].map((list) =>
    list.includes(orientation),
  );
  if (!reversesColumns && !reversesRows && !swapsAxes) return picture;

  const { width, height } = picture;
  const stored = new DataView(picture.pixels.buffer, picture.pixels.byteOffset);
  const upright = new DataView(new ArrayBuffer(4 * width * height));
  for (let row = 0; row < height; row++) {
    const y = reversesRows ? height - 1 - row : row;
    for (let column = 0; column < width; column++) {
      const x = reversesColumns ? width - 1 - column : column;
      upright.setUint32(4 * (swapsAxes ? x * height + y : y * width + x), stored.getUint32(4 * (row * width + column)));
    }
  }
  const size = swapsAxes ? { width: height, height: width } : { width, height };
  return { kind: "picture", pixels: new Uint8Array(upright.buffer), ...size };
}

/** Like viewers, it passes over EXIF data that is damaged. */
function readOrientation(exif: Uint8Array): number {
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const littleEndian = String.fromCharCode(exif[0]) === "I";
  const word = (offset: number): number => (offset + 2 <= exif.length ? view.getUint16(offset, littleEndian) : 0);
  const directory = exif.length >= 8 ? view.getUint32(4, littleEndian) : exif.length;
  for (let index = 0; index < word(directory); index++) {
    const entry = directory + 2 + index * ENTRY_BYTES;
    if (word(entry) === ORIENTATION_TAG) return word(entry + 8);
  }
  return AS_STORED;
}
