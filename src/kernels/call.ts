import { bytesOf, isArrayOf, isTypedArray, type ArrayType, type TypedArray } from "../runtime/arrays.js";
import { refuse, withArticle } from "../runtime/errors.js";
import type { Wasm } from "../runtime/generated/abi.js";
import { BLOCK_ALIGNMENT, type Heap } from "../runtime/heap.js";
import type { Runtime } from "../runtime/runtime.js";
import { Arena, type Space } from "../runtime/space.js";
import { placementOf } from "../runtime/user-arrays.js";
import { Access, Argument, checkOverlap, checkOverlaps } from "./argument.js";
import { INT32_MAX, checkInteger } from "./checks.js";
import type { IntegerList } from "./types.js";

/**
 * What every size query answers. The API's queries are told too little to bound the working memory (a convolution's
 * never learns the width), so kernels take theirs from the heap. It is not 0, which TFLM treats as failure.
 */
export const SCRATCH_BYTES = 8;

/** Small temporaries come from one standing block, which spares most calls the allocator. */
const STANDING_BYTES = 32768;

/**
 * The array arguments of the kernel call in progress. Each method checks one array and returns its address in the
 * heap; an ordinary array gets a copy there. Only the `length` elements that the kernel uses count, for overlap too,
 * since a `subarray` stands for a pointer.
 */
export class Call implements Space {
  readonly wasm: Wasm;

  private readonly heap: Heap;
  private readonly arguments: Argument[] = [];
  private argumentCount = 0;
  private readonly overflow: Arena;
  private readonly standingBlock: number;
  private standingUsed = 0;

  constructor(
    readonly runtime: Runtime,
    /** Whether to refuse what only the DSP refuses. */
    readonly strict: boolean,
  ) {
    this.wasm = runtime.wasm;
    this.heap = runtime.heap;
    this.overflow = new Arena(runtime);
    this.standingBlock = this.heap.allocate(STANDING_BYTES);
  }

  input<T extends TypedArray>(name: string, array: T, type: ArrayType<T>, length: number): number {
    return this.bind(name, array, type, length, Access.Read);
  }

  /** An input that may be null, which gives address 0. */
  optionalInput<T extends TypedArray>(name: string, array: T | null, type: ArrayType<T>, length: number): number {
    return array === null ? 0 : this.bind(name, array, type, length, Access.Read);
  }

  /** An input that may also be the output, if both start and end together. */
  inPlaceInput<T extends TypedArray>(name: string, array: T, type: ArrayType<T>, length: number): number {
    return this.bind(name, array, type, length, Access.ReadInPlace);
  }

  /** An output of which the kernel writes every element. */
  output<T extends TypedArray>(name: string, array: T, type: ArrayType<T>, length: number): number {
    return this.bind(name, array, type, length, Access.Write);
  }

  /** An output whose old contents matter: it has gaps, or it accumulates. */
  updatedOutput<T extends TypedArray>(name: string, array: T, type: ArrayType<T>, length: number): number {
    return this.bind(name, array, type, length, Access.ReadWrite);
  }

  /** The first `count` arrays of a list of pointers, copied back to back into one block. */
  inputList(name: string, arrays: readonly TypedArray[], type: ArrayType, count: number, length: number): number {
    return this.bindList(name, arrays, type, count, length, Access.Read);
  }

  /** One block, which the end of the call deals out to the first `count` arrays of a list of pointers. */
  outputList(name: string, arrays: readonly TypedArray[], type: ArrayType, count: number, length: number): number {
    return this.bindList(name, arrays, type, count, length, Access.Write);
  }

  /** Checks a scratch argument. Kernels work in `reserve`d memory instead. */
  scratch(name: string, array: TypedArray, byteLength: number = SCRATCH_BYTES): void {
    if (!isTypedArray(array) || array.byteLength < byteLength) {
      refuse(name, array, `be a typed array of at least ${byteLength} bytes`);
    }
    this.record(name, array, byteLength, Access.Scratch);
  }

  /** The first `length` values of a shape or a like list, each an integer in `lowest..highest`. */
  integers(name: string, list: IntegerList, length: number, lowest: number, highest: number = INT32_MAX): number[] {
    if (!(Array.isArray(list) || isArrayOf(Int32Array, list)) || list.length < length) {
      refuse(name, list, `be an Int32Array or an array of at least ${length} integers`);
    }
    if (isTypedArray(list)) this.record(name, list, 4 * length, Access.Read);
    const values: number[] = [];
    for (let i = 0; i < length; i++) {
      const value = list[i];
      if (!(Number.isInteger(value) && value >= lowest && value <= highest)) {
        checkInteger(`${name}[${i}]`, value, lowest, highest);
      }
      values.push(value);
    }
    return values;
  }

  /** In strict mode, demands the DSP's alignment of an array that has been checked already. */
  strictAlignment(name: string, array: TypedArray | null, bytes: number): void {
    if (this.strict && array !== null && array.byteOffset % bytes !== 0) {
      refuse(`${name}.byteOffset`, array.byteOffset, `be a multiple of ${bytes} on the DSP (strict mode)`);
    }
  }

  strictMultiple(name: string, value: number, multiple: number): void {
    if (this.strict && value % multiple !== 0) {
      refuse(name, value, `be a multiple of ${multiple} on the DSP (strict mode)`);
    }
  }

  /** `limitName` says where the limit comes from, if from another argument. */
  strictAtMost(name: string, value: number, limit: number, limitName?: string): void {
    if (this.strict && value > limit) {
      refuse(name, value, `be at most ${limitName ? `${limitName} (${limit})` : limit} on the DSP (strict mode)`);
    }
  }

  /** Working memory until the end of the call. */
  reserve(byteLength: number): number {
    if (byteLength > STANDING_BYTES - this.standingUsed) return this.overflow.reserve(byteLength);
    const address = this.standingBlock + this.standingUsed;
    this.standingUsed += (byteLength + BLOCK_ALIGNMENT - 1) & -BLOCK_ALIGNMENT;
    return address;
  }

  /** Ends the call. Only one that succeeded has its outputs copied back. */
  end(succeeded: boolean): void {
    for (let i = 0; i < this.argumentCount; i++) {
      const argument = this.arguments[i];
      const { access, address, byteLength } = argument;
      if (succeeded && address !== 0 && (access === Access.Write || access === Access.ReadWrite)) {
        bytesOf(argument.array!, byteLength).set(this.heap.bytes.subarray(address, address + byteLength));
      }
      argument.array = argument.buffer = undefined;
    }
    this.argumentCount = this.standingUsed = 0;
    this.overflow.release();
  }

  private bind(name: string, array: TypedArray, type: ArrayType, length: number, access: Access): number {
    const placement = placementOf(array);
    if (placement?.heap === this.heap && placement.type === type && length <= placement.length) {
      const byteLength = length * placement.elementBytes;
      this.checkApart(this.appendAt(name, array, undefined, placement.address, byteLength, access));
      return placement.address;
    }
    return this.bindAny(name, array, type, length, access);
  }

  private bindAny(name: string, array: TypedArray, type: ArrayType, length: number, access: Access): number {
    checkArray(name, array, type, length);
    const argument = this.record(name, array, length * type.BYTES_PER_ELEMENT, access);
    if (argument.buffer === undefined) return argument.start;
    argument.address = this.reserve(argument.byteLength);
    if (access !== Access.Write && length > 0) {
      this.heap.bytes.set(bytesOf(array, argument.byteLength), argument.address);
    }
    return argument.address;
  }

  private bindList(
    name: string,
    arrays: readonly TypedArray[],
    type: ArrayType,
    count: number,
    length: number,
    access: Access,
  ): number {
    if (!Array.isArray(arrays) || arrays.length < count)
      refuse(name, arrays, `be an array of at least ${count} arrays`);
    const byteLength = length * type.BYTES_PER_ELEMENT;
    const first = this.argumentCount;
    for (let i = 0; i < count; i++) {
      const itemName = `${name}[${i}]`;
      checkArray(itemName, arrays[i], type, length);
      this.append(itemName, arrays[i], byteLength, access);
    }
    checkOverlaps(this.arguments.slice(0, this.argumentCount));
    const block = this.reserve(count * byteLength);
    for (let i = 0; i < count; i++) {
      const address = (this.arguments[first + i].address = block + i * byteLength);
      if (access === Access.Read) this.heap.bytes.set(bytesOf(arrays[i], byteLength), address);
    }
    return block;
  }

  private record(name: string, array: TypedArray, byteLength: number, access: Access): Argument {
    const argument = this.append(name, array, byteLength, access);
    this.checkApart(argument);
    return argument;
  }

  private checkApart(latest: Argument): void {
    for (let i = 0; i < this.argumentCount - 1; i++) checkOverlap(latest, this.arguments[i]);
  }

  private append(name: string, array: TypedArray, byteLength: number, access: Access): Argument {
    if (placementOf(array)?.heap === null) refuse(name, array, "not have been freed");
    const { buffer, byteOffset } = array;
    return this.appendAt(name, array, this.heap.owns(buffer) ? undefined : buffer, byteOffset, byteLength, access);
  }

  private appendAt(
    name: string,
    array: TypedArray,
    buffer: ArrayBufferLike | undefined,
    start: number,
    byteLength: number,
    access: Access,
  ): Argument {
    const argument = (this.arguments[this.argumentCount++] ??= new Argument());
    argument.name = name;
    argument.access = access;
    argument.array = array;
    argument.buffer = buffer;
    argument.start = start;
    argument.byteLength = byteLength;
    argument.address = 0;
    return argument;
  }
}

function checkArray(name: string, array: TypedArray, type: ArrayType, length: number): void {
  if (!(array instanceof type) && !isArrayOf(type, array)) refuse(name, array, `be ${withArticle(type.name)}`);
  if (!(array.length >= length)) refuse(name, array, `have at least ${length} elements for these sizes`);
}
