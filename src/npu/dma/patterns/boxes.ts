// Patterns that cut a box out of a tensor.

import { checkFields, integer, oneOf, optional, refuseField, type Rule } from "../../fields.js";
import type { Descriptor } from "../descriptor.js";
import { checkAligned } from "../fault.js";
import { writingDensely } from "../windows.js";
import { ADDRESS, COUNT, END_RULES, FILL, OFFSET, type Ends } from "./rules.js";

const ATOM_BYTES = 32;
const TMA_ALIGNMENT = 16;

/** Lists are outermost first. */
interface Box extends Ends {
  readonly elementBytes: number;
  /** The tensor's 1 to 5 dimensions. */
  readonly shape: readonly number[];
  /** In bytes. */
  readonly strides: readonly number[];
  /** The box's first coordinates, which may lie outside the tensor. */
  readonly origin: readonly number[];
  readonly box: readonly number[];
  readonly fill?: number;
}

interface DataCube extends Ends {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly elementBytes: 1 | 2;
  /** Of the cube of atoms; it is packed by default. */
  readonly lineStride?: number;
  readonly surfaceStride?: number;
  /** `"pack"`, the default, turns a dense HWC tensor into atoms; `"unpack"` turns atoms into one. */
  readonly direction?: "pack" | "unpack";
}

/** A box of any tensor, written densely to `copies` places. The NPU loads its input tiles so. */
export function boxDescriptor(settings: Box, copies: number = 1, copyStride: number = 0): Descriptor {
  const { source, destination, elementBytes, shape, strides, origin, box, fill } = settings;
  const axes = shape.map((size, i) => ({ size, stride: strides[i], start: origin[i] }));
  const loops = writingDensely(
    box.map((count, axis) => ({ count, axis, step: 1 })),
    elementBytes,
  );
  return { source, destination, extension: { mode: "loops", elementBytes, loops, axes, fill, copies, copyStride } };
}

/** A TMA box: the innermost stride is one element, and the others and the source are multiples of 16 bytes. */
export function tmaBox(settings: Box): Descriptor {
  const rank = settings?.shape?.length;
  const listOf = ({ accepts, expected }: Rule): Rule => ({
    accepts: (list) => Array.isArray(list) && list.length === rank && rank >= 1 && rank <= 5 && list.every(accepts),
    expected: `${expected} for each of 1 to 5 dimensions`,
  });
  checkFields("tmaBox", settings, {
    ...END_RULES,
    elementBytes: oneOf(1, 2, 4, 8),
    shape: listOf(COUNT),
    strides: listOf(OFFSET),
    origin: listOf(integer(-(2 ** 31), 2 ** 31 - 1)),
    box: listOf(COUNT),
    fill: FILL,
  });
  const { source, strides, elementBytes } = settings;
  checkAligned("source", source, TMA_ALIGNMENT);
  strides.slice(0, -1).forEach((stride, i) => checkAligned(`strides[${i}]`, stride, TMA_ALIGNMENT));
  if (strides.at(-1) !== elementBytes) refuseField("tmaBox", "strides", strides, `end in ${elementBytes}`);
  return boxDescriptor(settings);
}

/** An NVDLA data cube: 32-byte atoms of channels, then width, height and surfaces. Unused channels are zero. */
export function dataCube(cube: DataCube): Descriptor[] {
  checkFields("dataCube", cube, {
    source: ADDRESS,
    destination: ADDRESS,
    width: COUNT,
    height: COUNT,
    channels: COUNT,
    elementBytes: oneOf(1, 2),
    lineStride: optional(COUNT),
    surfaceStride: optional(COUNT),
    direction: optional(oneOf("pack", "unpack")),
  });
  const { source, destination, width, height, direction = "pack" } = cube;
  const { lineStride = width * ATOM_BYTES, surfaceStride = height * lineStride } = cube;
  const packs = direction === "pack";
  checkAligned(packs ? "destination" : "source", packs ? destination : source, ATOM_BYTES);
  checkAligned("lineStride", lineStride, ATOM_BYTES);
  checkAligned("surfaceStride", surfaceStride, ATOM_BYTES);
  if (lineStride < width * ATOM_BYTES) refuseField("dataCube", "lineStride", lineStride, "hold a line");
  if (surfaceStride < height * lineStride) refuseField("dataCube", "surfaceStride", surfaceStride, "hold a surface");

  const pixelBytes = cube.channels * cube.elementBytes;
  if (packs) {
    const loops = [
      { count: Math.ceil(pixelBytes / ATOM_BYTES), step: ATOM_BYTES, destinationStride: surfaceStride },
      { count: height, sourceStride: width * pixelBytes, destinationStride: lineStride },
      { count: width, sourceStride: pixelBytes, destinationStride: ATOM_BYTES },
      { count: ATOM_BYTES, step: 1, destinationStride: 1 },
    ];
    const axes = [{ size: pixelBytes, stride: 1 }];
    return [{ source, destination, extension: { mode: "loops", elementBytes: 1, loops, axes } }];
  }
  const unpack = (first: number, surfaces: number, elementBytes: number): Descriptor => {
    const loops = [
      { count: surfaces, sourceStride: surfaceStride, destinationStride: ATOM_BYTES },
      { count: height, sourceStride: lineStride, destinationStride: width * pixelBytes },
      { count: width, sourceStride: ATOM_BYTES, destinationStride: pixelBytes },
    ];
    return {
      source: source + first * surfaceStride,
      destination: destination + first * ATOM_BYTES,
      extension: { mode: "loops", elementBytes, loops },
    };
  };
  // Only the source has bounds, so a last surface that is partly used takes a descriptor of its own.
  const whole = Math.floor(pixelBytes / ATOM_BYTES);
  const rest = pixelBytes % ATOM_BYTES;
  return [...(whole > 0 ? [unpack(0, whole, ATOM_BYTES)] : []), ...(rest > 0 ? [unpack(whole, 1, rest)] : [])];
}
