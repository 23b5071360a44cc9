import type { ArrayType, TypedArray } from "./arrays.js";
import { refuse } from "./errors.js";
import type { Heap } from "./heap.js";

/** What a call must know of an array. A typed array's own getters, and `instanceof`, take several times as long. */
interface Placement {
  /** Null once the array is freed. */
  heap: Heap | null;
  readonly type: ArrayType;
  readonly address: number;
  readonly length: number;
  readonly elementBytes: number;
}

/** Defined for the arrays that `alloc` returned, but not for views of them. */
export function placementOf(array: unknown): Placement | undefined {
  return (array as { xannPlacement?: Placement } | null | undefined)?.xannPlacement;
}

/** The arrays of `nn.alloc`. They are known by identity, so that a second `free` cannot release a newer block. */
export class UserArrays {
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
    const placement: Placement = { heap: this.heap, type, address, length, elementBytes: type.BYTES_PER_ELEMENT };
    // A name, since engines look up a symbol more slowly once they have seen many types of array.
    Object.defineProperty(array, "xannPlacement", { value: placement });
    return array;
  }

  free(array: TypedArray): void {
    const placement = placementOf(array);
    if (placement?.heap !== this.heap) {
      refuse("free: array", array, "be the very array that this instance's alloc returned, and not yet freed");
    }
    placement.heap = null;
    this.heap.release(placement.address);
  }
}
