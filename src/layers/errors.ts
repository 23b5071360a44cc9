// A layer reports the kind of a fault by its status, and the fault itself in `lastError`.

import { isArrayOf, isTypedArray, type ArrayType, type TypedArray } from "../runtime/arrays.js";
import { XannError, refuse, withArticle } from "../runtime/errors.js";
import { XA_NNLIB_FATAL_MEM_ALIGN } from "./constants.js";

/** A refusal with a status of its own. Any other is about memory, and gets `XA_NNLIB_FATAL_MEM_ALLOC`. */
export class LayerError extends XannError {
  constructor(
    readonly status: number,
    cause: XannError,
  ) {
    super(cause.code, cause.message);
  }
}

/** Runs `check`, and gives whatever it refuses the `status`. */
export function blame<Result>(status: number, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof XannError ? new LayerError(status, error) : error;
  }
}

/** The API's alignment of handles, scratch and data. */
export const BUFFER_ALIGNMENT = 8;

/** Without a `type`, any typed array will do. */
export function checkPointer(
  name: string,
  array: unknown,
  type: ArrayType | null,
  alignment: number,
): asserts array is TypedArray {
  if (!isTypedArray(array) || (type !== null && !isArrayOf(type, array))) {
    refuse(name, array, `be ${withArticle(type?.name ?? "typed array")}`);
  }
  const { byteOffset } = array;
  if (byteOffset % alignment !== 0) {
    blame(XA_NNLIB_FATAL_MEM_ALIGN, () => refuse(`${name}.byteOffset`, byteOffset, `be a multiple of ${alignment}`));
  }
}

export function checkLength(name: string, array: TypedArray, length: number): void {
  if (array.length < length) refuse(name, array, `have at least ${length} elements`);
}

export type Struct = Record<string, unknown>;

export function checkStruct(name: string, value: unknown): asserts value is Struct {
  if (typeof value !== "object" || value === null || "buffer" in value || Array.isArray(value)) {
    refuse(name, value, "be a plain object");
  }
}

/** A struct, or a list of pointers, that receives results. */
export function checkWritable(name: string, value: object): void {
  if (Object.isFrozen(value)) refuse(name, value, "not be frozen, as it receives a result");
}
