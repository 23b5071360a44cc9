import type { Space } from "../../runtime/space.js";

/**
 * Makes a 4x4 window of each 2x2 block that is read: the block above it comes from the plane buffer, and the two
 * to their left are still in the registers.
 */
export class Feeder {
  /** 4 rows of 4 pixels. */
  readonly window: number;
  /** A FIFO of one row of blocks: two rows of the map. */
  private readonly planeBuffer: number;
  private head = 0;

  constructor(
    private readonly space: Space,
    private readonly blockBytes: number,
    private readonly blocksPerRow: number,
  ) {
    this.window = space.reserve(4 * blockBytes);
    this.planeBuffer = space.reserve(blocksPerRow * blockBytes);
  }

  /** Takes in the block at `address`. */
  push(address: number): void {
    const { bytes } = this.space.runtime.heap;
    const { blockBytes } = this;
    const pairBytes = blockBytes / 2;
    const oldest = this.planeBuffer + this.head * blockBytes;
    for (let row = 0; row < 4; row++) {
      const left = this.window + row * blockBytes;
      const arriving = (row < 2 ? oldest : address) + (row & 1) * pairBytes;
      bytes.copyWithin(left, left + pairBytes, left + blockBytes);
      bytes.copyWithin(left + pairBytes, arriving, arriving + pairBytes);
    }
    bytes.copyWithin(oldest, address, address + blockBytes);
    this.head = (this.head + 1) % this.blocksPerRow;
  }
}
