// Gemmini's two moves. Its scratchpad has rows of `dim` int8 values, and its accumulator rows of `dim` int32 values.

import { checkFields, integer, optional, real, refuseField } from "../../fields.js";
import type { Descriptor } from "../descriptor.js";
import { ADDRESS, COUNT, OFFSET } from "./rules.js";

interface GemminiMove {
  /** Where the two memories are in the engine's address space. */
  readonly scratchpad: number;
  readonly accumulator: number;
  /** 16 by default. */
  readonly dim?: number;
  readonly dramAddress: number;
  readonly dramStride: number;
  /** Bit 31: the accumulator. Bit 30: add to it. Bit 29: read it raw, not scaled to int8. Bits 28:0: the row. */
  readonly localAddress: number;
  readonly rows: number;
  readonly columns: number;
}

interface GemminiMoveOut extends GemminiMove {
  /** For a scaled read of the accumulator; 1 by default. */
  readonly scale?: number;
  /** For such a read too: the rows are the pixels of an image `width` wide, and only each window's maximum leaves. */
  readonly pool?: { readonly width: number; readonly size: number; readonly stride: number };
}

interface LocalAddress {
  readonly address: number;
  readonly elementBytes: number;
  readonly rowBytes: number;
  readonly accumulates: boolean;
  readonly scales: boolean;
}

const RULES = {
  scratchpad: ADDRESS,
  accumulator: ADDRESS,
  dim: optional(integer(1, 1024)),
  dramAddress: ADDRESS,
  dramStride: OFFSET,
  // Signed too, as `1 << 31` is.
  localAddress: integer(-(2 ** 31), 2 ** 32 - 1),
  rows: COUNT,
  columns: COUNT,
};

/** From DRAM into the scratchpad (int8), or into or onto the accumulator (int32). */
export function mvin(move: GemminiMove): Descriptor {
  checkFields("mvin", move, RULES);
  const { address, elementBytes, rowBytes, accumulates } = decodeLocal("mvin", move);
  const loops = [
    { count: move.rows, sourceStride: move.dramStride, destinationStride: rowBytes },
    { count: move.columns, sourceStride: elementBytes, destinationStride: elementBytes },
  ];
  const operation = accumulates ? "accumulate" : "copy";
  return {
    source: move.dramAddress,
    destination: address,
    extension: { mode: "loops", elementBytes, loops, operation },
  };
}

/** From the scratchpad or the accumulator to DRAM. */
export function mvout(move: GemminiMoveOut): Descriptor {
  const anObject = { accepts: (value: unknown) => typeof value === "object", expected: "an object" };
  checkFields("mvout", move, { ...RULES, scale: optional(real(-(2 ** 31), 2 ** 31)), pool: optional(anObject) });
  const { address, elementBytes, rowBytes, scales } = decodeLocal("mvout", move);
  for (const name of ["scale", "pool"] as const) {
    if (scales || move[name] === undefined) continue;
    refuseField("mvout", name, move[name], "be left out unless the accumulator is read scaled");
  }
  const { rows, dramStride, scale, pool = { width: 1, size: 1, stride: 1 } } = move;
  checkFields("mvout's pool", pool, { width: COUNT, size: COUNT, stride: COUNT });
  const { width, size, stride } = pool;
  if (rows % width !== 0) refuseField("mvout's pool", "width", width, `divide the ${rows} rows`);
  if (size > Math.min(width, rows / width)) refuseField("mvout's pool", "size", size, "fit the image");

  const positions = (extent: number): number => Math.floor((extent - size) / stride) + 1;
  const lineBytes = width * rowBytes;
  const columns = { count: move.columns, sourceStride: elementBytes, destinationStride: scales ? 1 : elementBytes };
  const window = [
    { count: size, sourceStride: lineBytes },
    { count: size, sourceStride: rowBytes },
  ];
  const loops = [
    {
      count: positions(rows / width),
      sourceStride: stride * lineBytes,
      destinationStride: positions(width) * dramStride,
    },
    { count: positions(width), sourceStride: stride * rowBytes, destinationStride: dramStride },
    columns,
    ...(size > 1 ? window : []),
  ];
  const extension = { mode: "loops", elementBytes, loops, operation: scales ? "narrow" : "copy", scale } as const;
  return { source: address, destination: move.dramAddress, extension };
}

function decodeLocal(pattern: string, move: GemminiMove): LocalAddress {
  const { localAddress, columns, dim = 16 } = move;
  if (columns > dim) refuseField(pattern, "columns", columns, `be at most dim, ${dim}`);
  const hasBit = (bit: number): boolean => ((localAddress >>> bit) & 1) === 1;
  const inAccumulator = hasBit(31);
  const elementBytes = inAccumulator ? 4 : 1;
  const rowBytes = dim * elementBytes;
  return {
    address: (inAccumulator ? move.accumulator : move.scratchpad) + (localAddress & 0x1fffffff) * rowBytes,
    elementBytes,
    rowBytes,
    accumulates: inAccumulator && hasBit(30),
    scales: inAccumulator && !hasBit(29),
  };
}
