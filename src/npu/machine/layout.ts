// The host's part in moving a tensor between the model's layout and a machine's.

import type { Cube } from "../../kernels/engine/description.js";
import { arrayTypeOf, elementBytes } from "../../runtime/arrays.js";
import type { ElementType } from "../../runtime/generated/abi.js";

type Integers = Int8Array | Uint8Array | Int16Array;

/** The elements of `bytes` from `address` on. */
export function elementsAt(bytes: Uint8Array, type: ElementType, address: number): Integers {
  const length = Math.floor((bytes.length - address) / elementBytes(type));
  return new (arrayTypeOf(type))(bytes.buffer, bytes.byteOffset + address, length) as Integers;
}

type Strides = Pick<Cube, "rowStride" | "columnStride" | "channelStride">;

/** Copies a cube of `target`'s size. The starts count elements. */
export function copyCube(
  to: Integers,
  target: Cube,
  from: Integers,
  source: Strides,
  toStart: number = 0,
  fromStart: number = 0,
): void {
  const { height, width, channels, channelStride } = target;
  const step = source.channelStride;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const toPixel = toStart + y * target.rowStride + x * target.columnStride;
      const fromPixel = fromStart + y * source.rowStride + x * source.columnStride;
      for (let c = 0; c < channels; c++) to[toPixel + c * channelStride] = from[fromPixel + c * step];
    }
  }
}
