import { elementBytes } from "../../runtime/arrays.js";
import type { Space } from "../../runtime/space.js";
import type { Job } from "../machine/job.js";
import { elementsAt } from "../machine/layout.js";

interface MapSize {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** In elements. `depth` channels of a pixel come first, then the pixels of a 2x2 block, the blocks, and the slices. */
export function featureAddress({ width, height, depth }: MapSize, x: number, y: number, channel: number): number {
  const block = (Math.floor(channel / depth) * Math.ceil(height / 2) + (y >> 1)) * Math.ceil(width / 2) + (x >> 1);
  return (4 * block + 2 * (y & 1) + (x & 1)) * depth + (channel % depth);
}

/** The input with its border, stored so that a pass reads it in order of address. */
export class FeatureRam {
  readonly blockRows: number;
  readonly blockColumns: number;
  readonly slices: number;
  readonly blockBytes: number;
  readonly address: number;
  /** How many of each block's four pixels belong to the map, and not to the border. */
  readonly mapPixels: Uint8Array;

  constructor(space: Space, job: Job, depth: number, input: number) {
    const { input: cube, output } = job;
    this.blockRows = Math.ceil(output.height / 2) + 1;
    this.blockColumns = Math.ceil(output.width / 2) + 1;
    this.slices = Math.ceil(cube.channels / depth);
    this.blockBytes = 4 * depth * elementBytes(cube.type);
    const blocks = this.blockRows * this.blockColumns;
    this.address = space.reserve(this.slices * blocks * this.blockBytes);
    this.mapPixels = new Uint8Array(blocks);

    const { bytes } = space.runtime.heap;
    const from = elementsAt(bytes, cube.type, input);
    // The zero point makes the border, and channels beyond the last, add nothing to a sum.
    const to = elementsAt(bytes, cube.type, this.address).fill(-job.inputZeroBias, 0, this.slices * blocks * 4 * depth);
    const size = { width: 2 * this.blockColumns, height: 2 * this.blockRows, depth };
    const [top, left] = [job.rows.padding, job.columns.padding];
    for (let y = top; y < Math.min(size.height, top + cube.height); y++) {
      for (let x = left; x < Math.min(size.width, left + cube.width); x++) {
        this.mapPixels[(y >> 1) * this.blockColumns + (x >> 1)]++;
        const pixel = (y - top) * cube.rowStride + (x - left) * cube.columnStride;
        for (let c = 0; c < cube.channels; c++)
          to[featureAddress(size, x, y, c)] = from[pixel + c * cube.channelStride];
      }
    }
  }
}
