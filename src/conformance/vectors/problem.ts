import type { TypedArray } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { compareArrays, describeDifference, type Difference, type Tolerance } from "../compare.js";
import { outlineOf } from "./buffers.js";

/** Why a check failed. */
export interface Problem {
  readonly message: string;
  /** For a mismatch of values. */
  readonly difference?: Difference;
}

/** Only an error that was thrown on purpose is the file's fault. */
export function problemOf(error: unknown): Problem {
  if (error instanceof XannError) return { message: error.message };
  throw error;
}

/** The first of several arrays that is not as expected. */
export function findMismatch(
  nameOf: (index: number) => string,
  got: readonly TypedArray[],
  want: readonly TypedArray[],
  tolerance?: Tolerance,
): Problem | undefined {
  if (got.length !== want.length) return { message: `there are ${got.length} outputs, expected ${want.length}` };
  for (let i = 0; i < want.length; i++) {
    if (outlineOf(got[i]) !== outlineOf(want[i])) {
      return { message: `${nameOf(i)} is ${outlineOf(got[i])}, expected ${outlineOf(want[i])}` };
    }
    const difference = compareArrays(got[i], want[i], tolerance);
    if (difference) return { message: describeDifference(nameOf(i), difference), difference };
  }
  return undefined;
}
