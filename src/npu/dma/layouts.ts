// The bit fields of each word, lowest first. docs/npu.md lists them; a change here breaks stored descriptors.

import type { Extension } from "./descriptor.js";
import { address, choice, flag, float, signed, unsigned, type Field } from "./word.js";

export const FIRST_WORD: readonly Field[] = [
  address("source"),
  address("destination"),
  unsigned("beats", 32, 0),
  unsigned("next", 32, 0),
  flag("valid", true),
  flag("interrupt", false),
  flag("last", false),
  flag("error", false),
  unsigned("channel", 4, 0),
  unsigned("priority", 8, 0),
];

/** Bits 199:192 hold the flags and the channel. */
export const FLAGS_BYTE = 24;
export const VALID_FLAG = 1;
export const LAST_FLAG = 4;
export const ERROR_FLAG = 8;
/** Bits 215:208, the lowest of the reserved ones, hold 0 or an extension's position in `MODES`, plus 1. */
export const MODE_BYTE = 26;

export const MODES: readonly Extension["mode"][] = ["strided", "burst", "ring", "list", "csr", "tensor", "loops"];

const BURST_TYPES = ["FIXED", "INCR", "WRAP"];
const DIRECTION = choice("direction", 8, ["gather", "scatter"]);

export const SECOND_WORDS: Record<Extension["mode"], readonly Field[]> = {
  strided: [
    unsigned("rowBytes", 32),
    unsigned("rows", 32, 1),
    unsigned("planes", 32, 1),
    signed("sourceRowStride", 0),
    signed("sourcePlaneStride", 0),
    signed("destinationRowStride", 0),
    signed("destinationPlaneStride", 0),
  ],
  burst: [
    unsigned("size", 3),
    choice("sourceBurst", 2, BURST_TYPES, "INCR"),
    choice("destinationBurst", 2, BURST_TYPES, "INCR"),
  ],
  ring: [
    unsigned("bytes", 32),
    unsigned("sourceRingBytes", 32, 0),
    unsigned("sourceOffset", 32, 0),
    unsigned("destinationRingBytes", 32, 0),
    unsigned("destinationOffset", 32, 0),
  ],
  list: [address("list"), unsigned("fragments", 16), DIRECTION],
  csr: [
    address("rowPointers"),
    address("columnIndices"),
    unsigned("rows", 32),
    unsigned("columns", 32),
    unsigned("rowStride", 32),
    unsigned("elementBytes", 16),
    DIRECTION,
  ],
  tensor: [
    choice("walk", 4, ["line", "surface", "cube", "convolution", "pool"]),
    unsigned("width", 16),
    unsigned("height", 16, 1),
    unsigned("channels", 16, 1),
    unsigned("lineStride", 32, 0),
    unsigned("surfaceStride", 32, 0),
    ...["kernelWidth", "kernelHeight", "strideX", "strideY", "dilationX", "dilationY"].map((n) => unsigned(n, 8, 1)),
    ...["padLeft", "padRight", "padTop", "padBottom"].map((name) => unsigned(name, 8, 0)),
    ...["poolWidth", "poolHeight", "poolStrideX", "poolStrideY"].map((name) => unsigned(name, 8, 1)),
    choice("poolType", 2, ["max", "average", "min"], "max"),
    choice("dataType", 4, ["int8", "int16", "float16", "bfloat16", "float32"]),
  ],
  loops: [
    unsigned("elementBytes", 32),
    signed("fill", 0),
    unsigned("copies", 32, 1),
    unsigned("copyStride", 32, 0),
    float("scale", 1),
    choice("operation", 8, ["copy", "accumulate", "narrow"], "copy"),
  ],
};

/** The words that follow the second in `"loops"` mode, and the byte of the second word that counts them. */
export const WORD_LISTS = [
  {
    name: "loops",
    countByte: 30,
    most: 8,
    layout: [
      unsigned("count", 32),
      signed("sourceStride", 0),
      signed("destinationStride", 0),
      signed("step", 0),
      unsigned("axis", 8, 0),
    ],
  },
  {
    name: "axes",
    countByte: 31,
    most: 5,
    layout: [
      unsigned("size", 32),
      signed("stride"),
      signed("start", 0),
      unsigned("spacing", 32, 1),
      flag("holes", false),
    ],
  },
] as const;
