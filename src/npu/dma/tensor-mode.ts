// The tensor descriptor, as settings of the generator.

import type { Complete, LoopsExtension, TensorExtension } from "./descriptor.js";
import { checkAligned, fault } from "./fault.js";
import { windowWalk, writingDensely } from "./windows.js";

export const TENSOR_ALIGNMENT = 32;

/** The bits of each type's extreme values; for floats, the infinities. */
const DATA_TYPES = {
  int8: { bytes: 1, lowest: 0x80, highest: 0x7f },
  int16: { bytes: 2, lowest: 0x8000, highest: 0x7fff },
  float16: { bytes: 2, lowest: 0xfc00, highest: 0x7c00 },
  bfloat16: { bytes: 2, lowest: 0xff80, highest: 0x7f80 },
  float32: { bytes: 4, lowest: 0xff800000, highest: 0x7f800000 },
};

const WINDOW_FIELDS = {
  convolution: { width: "kernelWidth", height: "kernelHeight", strideX: "strideX", strideY: "strideY" },
  pool: { width: "poolWidth", height: "poolHeight", strideX: "poolStrideX", strideY: "poolStrideY" },
} as const;

type Settings = Pick<Complete<LoopsExtension>, "elementBytes" | "loops" | "axes" | "fill">;

export function tensorSettings(tensor: Complete<TensorExtension>): Settings {
  checkAligned("lineStride", tensor.lineStride, TENSOR_ALIGNMENT);
  checkAligned("surfaceStride", tensor.surfaceStride, TENSOR_ALIGNMENT);
  const { walk } = tensor;
  if (walk === "convolution" || walk === "pool") return windowSettings(tensor, walk);
  const elementBytes = DATA_TYPES[tensor.dataType].bytes;
  const loops = [
    { count: walk === "cube" ? tensor.channels : 1, sourceStride: tensor.surfaceStride },
    { count: walk === "line" ? 1 : tensor.height, sourceStride: tensor.lineStride },
    { count: tensor.width, sourceStride: elementBytes },
  ];
  return { elementBytes, loops: writingDensely(loops, elementBytes), axes: [], fill: 0 };
}

function windowSettings(tensor: Complete<TensorExtension>, walk: keyof typeof WINDOW_FIELDS): Settings {
  const fields = WINDOW_FIELDS[walk];
  for (const name of ["width", "height", "dilationX", "dilationY", ...Object.values(fields)] as const) {
    if (tensor[name] === 0) fault(name, 0, "be at least 1");
  }
  const { bytes: elementBytes, lowest, highest } = DATA_TYPES[tensor.dataType];
  const rows = windowWalk(0, {
    field: fields.height,
    size: tensor.height,
    byteStride: tensor.lineStride,
    taps: tensor[fields.height],
    step: tensor[fields.strideY],
    dilation: tensor.dilationY,
    padBefore: tensor.padTop,
    padAfter: tensor.padBottom,
  });
  const columns = windowWalk(1, {
    field: fields.width,
    size: tensor.width,
    byteStride: elementBytes,
    taps: tensor[fields.width],
    step: tensor[fields.strideX],
    dilation: tensor.dilationX,
    padBefore: tensor.padLeft,
    padAfter: tensor.padRight,
  });
  const channels = { count: tensor.channels, sourceStride: tensor.surfaceStride };
  return {
    elementBytes,
    loops: writingDensely([channels, rows.positions, columns.positions, rows.taps, columns.taps], elementBytes),
    axes: [rows.axis, columns.axis],
    fill: walk === "pool" ? { max: lowest, average: 0, min: highest }[tensor.poolType] : 0,
  };
}
