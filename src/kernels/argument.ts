// An array argument, and which arguments may share memory.

import type { TypedArray } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";

export const enum Access {
  Read,
  /** Read, and allowed to be the very memory of an output. */
  ReadInPlace,
  Write,
  ReadWrite,
  Scratch,
}

/** One array argument. The records are reused, so that a call makes no garbage. */
export class Argument {
  name = "";
  access = Access.Read;
  array: TypedArray | undefined;
  /** The array's buffer, or undefined for the heap, which has many. */
  buffer: ArrayBufferLike | undefined;
  start = 0;
  byteLength = 0;
  /** Where its copy is, or 0 if it is used in place. */
  address = 0;
}

/** For thousands of arrays. In order of address, each meets only the earlier one of each access that reaches furthest. */
export function checkOverlaps(all: Argument[]): void {
  const furthestIn = new Map<ArrayBufferLike | undefined, Argument[]>();
  for (const argument of all.sort((a, b) => a.start - b.start)) {
    const furthest = furthestIn.get(argument.buffer) ?? [];
    furthestIn.set(argument.buffer, furthest);
    furthest.forEach((earlier) => checkOverlap(earlier, argument));
    const rival = furthest[argument.access];
    if (!rival || rival.start + rival.byteLength < argument.start + argument.byteLength) {
      furthest[argument.access] = argument;
    }
  }
}

export function checkOverlap(a: Argument, b: Argument): void {
  if (a.start < b.start + b.byteLength && b.start < a.start + a.byteLength && a.buffer === b.buffer) checkSharing(a, b);
}

function checkSharing(a: Argument, b: Argument): void {
  const [lesser, greater] = a.access <= b.access ? [a, b] : [b, a];
  if (greater.access <= Access.ReadInPlace || lesser.byteLength === 0 || greater.byteLength === 0) return;
  const mayCoincide = lesser.access === Access.ReadInPlace && greater.access !== Access.Scratch;
  if (mayCoincide && a.start === b.start && a.byteLength === b.byteLength) return;
  refuse(greater.name, greater.array, `not overlap ${lesser.name}${mayCoincide ? " unless it is the same array" : ""}`);
}
