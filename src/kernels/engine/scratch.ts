import { BLOCK_ALIGNMENT } from "../../runtime/heap.js";
import { roundUp } from "../../runtime/numbers.js";

/** Loops on scratch write whole vectors and whole panels, so each area has room past its end. */
export const SPILL_BYTES = 128;

/** Areas of one block of scratch, one after another. */
export class ScratchLayout {
  bytes = 0;

  constructor(firstAreaBytes: number) {
    this.add(firstAreaBytes);
  }

  /** Returns the new area's offset. */
  add(byteLength: number): number {
    const offset = this.bytes;
    this.bytes += roundUp(byteLength + SPILL_BYTES, BLOCK_ALIGNMENT);
    return offset;
  }
}
