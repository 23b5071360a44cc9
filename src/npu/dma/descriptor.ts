// What a descriptor says. encoding.ts has its bits; lowering.ts has its meaning. Addresses and strides count bytes.

/** A 64-bit address. Decoding gives a `bigint` only beyond `Number.MAX_SAFE_INTEGER`. */
export type Address = number | bigint;

export type BurstType = "FIXED" | "INCR" | "WRAP";

/** One transfer. Without an extension it copies `beats` whole beats between addresses aligned to a beat. */
export interface Descriptor {
  readonly source: Address;
  readonly destination: Address;
  /** Read only without an extension, and in `"burst"` mode. */
  readonly beats?: number;
  /** The byte offset of the next descriptor in the table, unless this is the `last`. */
  readonly next?: number;
  /** True by default. The engine clears it on completion. */
  readonly valid?: boolean;
  readonly interrupt?: boolean;
  /** By default, true if there is no `next`. */
  readonly last?: boolean;
  /** The engine sets it on a descriptor that it refuses. */
  readonly error?: boolean;
  /** 0 to 15. */
  readonly channel?: number;
  /** 0 to 255; the highest goes first. */
  readonly priority?: number;
  readonly extension?: Extension;
}

/** A descriptor with every field of its first word spelled out. */
export type DecodedDescriptor = Required<Omit<Descriptor, "extension">> & Pick<Descriptor, "extension">;

/** The second word. */
export type Extension =
  StridedExtension | BurstExtension | RingExtension | ListExtension | CsrExtension | TensorExtension | LoopsExtension;

/** Linear, 2-D and 3-D transfers, at any alignment. */
export interface StridedExtension {
  readonly mode: "strided";
  readonly rowBytes: number;
  readonly rows?: number;
  readonly planes?: number;
  readonly sourceRowStride?: number;
  readonly sourcePlaneStride?: number;
  readonly destinationRowStride?: number;
  readonly destinationPlaneStride?: number;
}

/** One AXI burst on each side, of `beats` beats of `2 ** size` bytes. */
export interface BurstExtension {
  readonly mode: "burst";
  readonly size: number;
  readonly sourceBurst?: BurstType;
  readonly destinationBurst?: BurstType;
}

/** A side with a ring size starts at its offset, and wraps to its address at the ring's end. */
export interface RingExtension {
  readonly mode: "ring";
  readonly bytes: number;
  readonly sourceRingBytes?: number;
  readonly sourceOffset?: number;
  readonly destinationRingBytes?: number;
  readonly destinationOffset?: number;
}

/**
 * `list` points to 16-byte entries: a 64-bit address, a 32-bit length and 32 unused bits. The addresses count from
 * `source` in a gather and from `destination` in a scatter; the other side is contiguous.
 */
export interface ListExtension {
  readonly mode: "list";
  readonly direction: "gather" | "scatter";
  readonly list: Address;
  readonly fragments: number;
}

/**
 * Moves the elements that a CSR index names, from a dense matrix to packed values (gather) or back (scatter).
 * Indices are unsigned 32-bit. With a `rowStride` of 0, a gather fetches the operands of a sparse product.
 */
export interface CsrExtension {
  readonly mode: "csr";
  readonly direction: "gather" | "scatter";
  readonly rowPointers: Address;
  readonly columnIndices: Address;
  readonly rows: number;
  readonly columns: number;
  readonly rowStride: number;
  readonly elementBytes: number;
}

/**
 * Reads a planar cube whose address and strides are multiples of 32, and writes densely: a line, a surface, the cube,
 * or each channel's convolution or pooling windows as [channel][row][column][tap row][tap column].
 */
export interface TensorExtension {
  readonly mode: "tensor";
  readonly walk: "line" | "surface" | "cube" | "convolution" | "pool";
  readonly dataType: "int8" | "int16" | "float16" | "bfloat16" | "float32";
  readonly width: number;
  readonly height?: number;
  readonly channels?: number;
  readonly lineStride?: number;
  readonly surfaceStride?: number;
  readonly kernelWidth?: number;
  readonly kernelHeight?: number;
  readonly strideX?: number;
  readonly strideY?: number;
  readonly dilationX?: number;
  readonly dilationY?: number;
  readonly padLeft?: number;
  readonly padRight?: number;
  readonly padTop?: number;
  readonly padBottom?: number;
  readonly poolWidth?: number;
  readonly poolHeight?: number;
  readonly poolStrideX?: number;
  readonly poolStrideY?: number;
  /** Chooses the padding of pooling windows: the lowest value, zero, or the highest value. */
  readonly poolType?: "max" | "average" | "min";
}

/** The programmable address generator. Each loop and each axis takes one more word. */
export interface LoopsExtension {
  readonly mode: "loops";
  readonly elementBytes: number;
  /** Outermost first; at most 8. */
  readonly loops: readonly Loop[];
  /** The source's bounded coordinates; at most 5. */
  readonly axes?: readonly BoundedAxis[];
  /** The little-endian value, repeated every 4 bytes, of an element that is out of bounds. */
  readonly fill?: number;
  /** Multicast: what is read once is written to this many destinations, `copyStride` apart. */
  readonly copies?: number;
  readonly copyStride?: number;
  /**
   * `"accumulate"` adds int32 elements to the destination. `"narrow"` multiplies int32 elements by `scale` and rounds
   * them to int8, keeping the greatest of those that go to one address in a row.
   */
  readonly operation?: "copy" | "accumulate" | "narrow";
  readonly scale?: number;
}

/** Each turn adds the strides to the addresses, and `step` to the coordinate of `axes[axis]`. */
export interface Loop {
  readonly count: number;
  readonly sourceStride?: number;
  readonly destinationStride?: number;
  readonly axis?: number;
  readonly step?: number;
}

/** Coordinate `c` adds `floor(c / spacing) * stride` to the source address. Outside `size` elements it gives the fill. */
export interface BoundedAxis {
  readonly size: number;
  readonly stride: number;
  readonly start?: number;
  readonly spacing?: number;
  /** Whether a coordinate that is no multiple of `spacing` gives the fill, in place of the element before it. */
  readonly holes?: boolean;
}

/** An extension as decoding gives it, with nothing left out. */
export type Complete<T extends Extension> = T extends LoopsExtension
  ? Required<Omit<T, "loops" | "axes">> & { loops: readonly Required<Loop>[]; axes: readonly Required<BoundedAxis>[] }
  : Required<T>;
