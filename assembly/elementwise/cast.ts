// C's conversions between element types: floats lose their fraction, and integers wrap.

import { ElementType, loadAny4, sizeLog2, storeAny8 } from "../arithmetic/lanes";


@inline
function cast4(outputType: ElementType, toBoolean: bool, inputType: ElementType, lanes: v128): v128 {
  const fromFloat = inputType == ElementType.Float32;
  if (toBoolean) return i32x4.shr_u(fromFloat ? f32x4.ne(lanes, f32x4.splat(0)) : i32x4.ne(lanes, i32x4.splat(0)), 31);
  if (outputType == ElementType.Float32) return fromFloat ? lanes : f32x4.convert_i32x4_s(lanes);
  const droppedBits = 32 - (8 << sizeLog2(outputType));
  const raised = i32x4.shl(fromFloat ? i32x4.trunc_sat_f32x4_s(lanes) : lanes, droppedBits);
  return outputType == ElementType.Uint8 ? i32x4.shr_u(raised, droppedBits) : i32x4.shr_s(raised, droppedBits);
}

export function castElements(
  outputType: ElementType,
  toBoolean: bool,
  output: usize,
  inputType: ElementType,
  input: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i += 8) {
    const low = cast4(outputType, toBoolean, inputType, loadAny4(inputType, input, i));
    const high = cast4(outputType, toBoolean, inputType, loadAny4(inputType, input, i + 4));
    storeAny8(outputType, output, i, low, high, count - i);
  }
}
