import { isTypedArray, type ArrayType, type TypedArray } from "./arrays.js";
import { refuse } from "./errors.js";
import type { Heap } from "./heap.js";

/** The arrays of `nn.alloc`. They are known by identity, so that a second `free` cannot release a newer block. */
export class UserArrays {
  private readonly live = new WeakSet<TypedArray>();

  constructor(private readonly heap: Heap) {}

  alloc<T extends TypedArray>(type: ArrayType<T>, length: number): T {
    if (typeof type !== "function" || !(type.BYTES_PER_ELEMENT > 0)) {
      refuse("alloc: type", type, "be a typed array's constructor, such as Int8Array");
    }
    if (!Number.isInteger(length) || length < 0) refuse("alloc: length", length, "be an integer of at least 0");
    const byteLength = length * type.BYTES_PER_ELEMENT;
    const address = this.heap.allocate(byteLength);
    this.heap.bytes.fill(0, address, address + byteLength);
    const array = this.heap.view(type, address, length);
    this.live.add(array);
    return array;
  }

  free(array: TypedArray): void {
    if (!isTypedArray(array) || !this.live.delete(array)) {
      refuse("free: array", array, "be the very array that this instance's alloc returned, and not yet freed");
    }
    this.heap.release(array.byteOffset);
  }
}
