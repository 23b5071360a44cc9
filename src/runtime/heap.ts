import type { ArrayType, TypedArray } from "./arrays.js";
import { XannError } from "./errors.js";
import { roundUp } from "./numbers.js";

export const PAGE_BYTES = 65536;
/** A cache line, so that two threads never write to the same one. */
export const BLOCK_ALIGNMENT = 64;
/** Kernels read whole vectors, so memory goes on past the last block. */
const READ_MARGIN = 256;

interface Gap {
  start: number;
  end: number;
}

/**
 * The allocator of the wasm memory. Its records live here, out of reach of a stray write.
 * Views stay valid for good: a shared memory grows in place, and an unshared one never grows.
 */
export class Heap {
  /** The whole memory. Both are replaced when it grows. */
  bytes!: Uint8Array;
  data!: DataView;
  bytesInUse = 0;

  private buffer!: ArrayBufferLike;
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private readonly blockSizes = new Map<number, number>();
  /** Free ranges in order of address, none touching another. */
  private readonly gaps: Gap[];

  constructor(
    readonly memory: WebAssembly.Memory,
    start: number,
    readonly maxBytes: number,
  ) {
    this.gaps = [{ start: roundUp(start, BLOCK_ALIGNMENT), end: maxBytes - READ_MARGIN }];
    this.adoptBuffer();
  }

  /** The address of `byteLength` bytes of arbitrary content. */
  allocate(byteLength: number): number {
    const size = roundUp(Math.max(byteLength, 1), BLOCK_ALIGNMENT);
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= size);
    if (index < 0) this.exhausted(byteLength, `the limit (maxHeapBytes) is ${this.maxBytes}`);
    const gap = this.gaps[index];
    const address = gap.start;
    if (!this.growTo(address + size + READ_MARGIN)) this.exhausted(byteLength, "the engine grants no more");
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.blockSizes.set(address, size);
    this.bytesInUse += size;
    return address;
  }

  release(address: number): void {
    const size = this.blockSizes.get(address);
    if (size === undefined) throw new Error(`No block starts at ${address}.`);
    this.blockSizes.delete(address);
    this.bytesInUse -= size;

    const freed = { start: address, end: address + size };
    let index = this.gaps.findIndex((gap) => gap.start > address);
    if (index < 0) index = this.gaps.length;
    if (this.gaps[index]?.start === freed.end) freed.end = this.gaps.splice(index, 1)[0].end;
    if (index > 0 && this.gaps[index - 1].end === freed.start) this.gaps[index - 1].end = freed.end;
    else this.gaps.splice(index, 0, freed);
  }

  view<T extends TypedArray>(type: ArrayType<T>, address: number, length: number): T {
    return new type(this.buffer, address, length) as T;
  }

  /** Whether arrays on `buffer` lie in this heap. The memory gets a new buffer object each time it grows. */
  owns(buffer: ArrayBufferLike): boolean {
    return buffer === this.buffer || this.buffers.has(buffer);
  }

  private growTo(byteLength: number): boolean {
    const missing = byteLength - this.bytes.length;
    if (missing <= 0) return true;
    try {
      this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch {
      return false;
    }
    this.adoptBuffer();
    return true;
  }

  private adoptBuffer(): void {
    this.buffer = this.memory.buffer;
    this.buffers.add(this.buffer);
    this.bytes = new Uint8Array(this.buffer);
    this.data = new DataView(this.buffer);
  }

  private exhausted(byteLength: number, reason: string): never {
    throw new XannError(
      "OUT_OF_MEMORY",
      `the heap has no room for ${byteLength} bytes: ${this.bytesInUse} are in use, and ${reason}`,
    );
  }
}
