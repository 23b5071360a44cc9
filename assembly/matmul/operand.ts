// Bringing weights and inputs from their own type to the lanes' type, with an offset added on the way.
// Floats travel as 32-bit integers, with an offset of 0.

import { load8 } from "../arithmetic/lanes";

/** A vector of `Lane` from as many elements of `Source`. */
@inline
export function loadOperand<Source, Lane>(address: usize, offsets: v128): v128 {
  if (sizeof<Lane>() == 4) return v128.load(address);
  if (sizeof<Lane>() == 2) return i16x8.add(load8<Source>(address), offsets);
  return i8x16.add(v128.load(address), offsets);
}


@inline
export function copyOperand<Source, Lane>(target: usize, source: usize, offset: i32): void {
  store<Lane>(target, <Lane>(<i32>load<Source>(source) + offset));
}
