import { bytesOf } from "./arrays.js";
import type { Runtime } from "./runtime.js";

/** Heap memory with one lifetime: that of a kernel call, or of a model. */
export interface Space {
  readonly runtime: Runtime;
  /** The address of `byteLength` bytes of arbitrary content, aligned to 64. */
  reserve(byteLength: number): number;
}

/** A space that lasts until `release`. */
export class Arena implements Space {
  private readonly blocks: number[] = [];

  constructor(readonly runtime: Runtime) {}

  reserve(byteLength: number): number {
    const address = this.runtime.heap.allocate(byteLength);
    this.blocks.push(address);
    return address;
  }

  /** Frees everything. The arena can be used again. */
  release(): void {
    while (this.blocks.length > 0) this.runtime.heap.release(this.blocks.pop()!);
  }
}

/** Gives `work` heap memory that is freed when it ends. */
export function withSpace<Result>(runtime: Runtime, work: (space: Space) => Result): Result {
  const arena = new Arena(runtime);
  try {
    return work(arena);
  } finally {
    arena.release();
  }
}

/** The layout of an exported class of assembly/, as generated/abi.ts gives it. */
interface Struct<Fields> {
  readonly bytes: number;
  write(view: DataView, address: number, value: Fields): void;
}

export function storeStruct<Fields>(space: Space, struct: Struct<Fields>, value: Fields): number {
  const address = space.reserve(struct.bytes);
  struct.write(space.runtime.heap.data, address, value);
  return address;
}

export function storeArray(space: Space, array: ArrayBufferView): number {
  const address = space.reserve(array.byteLength);
  space.runtime.heap.bytes.set(bytesOf(array), address);
  return address;
}

export function storeIntegers(space: Space, values: ArrayLike<number>): number {
  const address = space.reserve(4 * values.length);
  const { data } = space.runtime.heap;
  for (let i = 0; i < values.length; i++) data.setInt32(address + 4 * i, values[i], true);
  return address;
}
