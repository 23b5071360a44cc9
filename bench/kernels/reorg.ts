import type { KernelCase, Workload, Workshop } from "./case.js";

function row(name: string, setUp: (workshop: Workshop) => Workload): KernelCase {
  return { name, family: "reorg", unit: "bytes", requiredRatio: 1, setUp };
}

function pad(name: string, side: number, channels: number): KernelCase {
  return row(name, ({ nn, scale, zeros, random }) => {
    const height = side * scale;
    const input = random(Int8Array, height * side * channels);
    const output = zeros(Int8Array, (height + 2) * (side + 2) * channels);
    const inputShape = [1, height, side, channels];
    const outputShape = [1, height + 2, side + 2, channels];
    const margins = [0, 0, 1, 1, 1, 1, 0, 0];
    return {
      work: input.length + output.length,
      kernel: () => nn.xa_nn_pad_8_8(output, outputShape, input, inputShape, margins, [4, 2], 4, 4, 2, -128),
      loop() {
        const length = side * channels;
        for (let i = 0; i < output.length; i++) output[i] = -128;
        for (let y = 0; y < height; y++) {
          const start = ((y + 1) * (side + 2) + 1) * channels;
          for (let i = 0; i < length; i++) output[start + i] = input[y * length + i];
        }
      },
    };
  });
}

/** A pair of kernels that undo each other, on a tensor whose pixels are split into blocks of 2 by 2. */
function exchange(kind: "depth" | "batch", toSpace: boolean, side: number, channels: number): KernelCase {
  const suffix = kind === "batch" ? "_nd_8_8" : "_8_8";
  const name = `${toSpace ? `${kind}_to_space` : `space_to_${kind}`}${suffix} ${2 * side}x${2 * side}x${channels}`;
  return row(name, ({ nn, scale, random }) => {
    const height = side * scale;
    const [space, split] = [0, 1].map(() => random(Int8Array, 4 * height * side * channels));
    const [wide, batched] = [
      [1, 2 * height, 2 * side, channels],
      [4, height, side, channels],
    ];
    const [block, margins] = [
      [2, 2],
      [0, 0, 0, 0],
    ];
    const kernels = {
      depth: toSpace
        ? () =>
            nn.xa_nn_depth_to_space_8_8(
              space,
              split,
              height,
              side,
              4 * channels,
              2,
              2 * height,
              2 * side,
              channels,
              0,
              0,
            )
        : () =>
            nn.xa_nn_space_to_depth_8_8(
              split,
              space,
              2 * height,
              2 * side,
              channels,
              2,
              height,
              side,
              4 * channels,
              0,
              0,
            ),
      batch: toSpace
        ? () => nn.xa_nn_batch_to_space_nd_8_8(space, wide, split, batched, block, margins, 4, 4)
        : () => nn.xa_nn_space_to_batch_nd_8_8(split, batched, space, wide, block, margins, 4, 4, 0),
    };
    const [pixelStride, phaseStride] = kind === "depth" ? [4 * channels, channels] : [channels, split.length / 4];
    return {
      work: 2 * space.length,
      kernel: kernels[kind],
      loop() {
        for (let y = 0, i = 0; y < 2 * height; y++) {
          for (let x = 0; x < 2 * side; x++, i += channels) {
            const j = ((y >> 1) * side + (x >> 1)) * pixelStride + (2 * (y & 1) + (x & 1)) * phaseStride;
            if (toSpace) for (let c = 0; c < channels; c++) space[i + c] = split[j + c];
            else for (let c = 0; c < channels; c++) split[j + c] = space[i + c];
          }
        }
      },
    };
  });
}

function stridedSlice(step: number): KernelCase {
  return row(`strided_slice_int16 128x256, step ${step}`, ({ nn, scale, zeros, random }) => {
    const [rows, columns] = [128 * scale, 256];
    const [start, stop] = step > 0 ? [8, columns] : [columns - 9, -1];
    const count = Math.ceil((stop - start) / step);
    const input = random(Int16Array, rows * columns);
    const output = zeros(Int16Array, rows * count);
    return {
      work: 2 * output.byteLength,
      kernel: () =>
        nn.xa_nn_strided_slice_int16(
          output,
          input,
          0,
          1,
          0,
          1,
          0,
          1,
          0,
          rows,
          start,
          stop,
          1,
          1,
          1,
          1,
          step,
          1,
          1,
          rows,
          columns,
        ),
      loop() {
        for (let y = 0; y < rows; y++) {
          for (let x = 0; x < count; x++) output[y * count + x] = input[y * columns + start + x * step];
        }
      },
    };
  });
}

function broadcast(inputColumns: number, columns: number): KernelCase {
  return row(
    `broadcast_8_8 1024x1x${inputColumns} to 1024x${columns / inputColumns}x${inputColumns}`,
    ({ nn, scale, zeros, random }) => {
      const rows = 1024 * scale;
      const repeats = columns / inputColumns;
      const input = random(Int8Array, rows * inputColumns);
      const output = zeros(Int8Array, rows * columns);
      return {
        work: input.length + output.length,
        kernel: () => nn.xa_nn_broadcast_8_8(output, [rows, repeats, inputColumns], input, [rows, 1, inputColumns], 3),
        loop() {
          for (let y = 0, i = 0; y < rows; y++) {
            for (let x = 0; x < repeats; x++) {
              for (let c = 0; c < inputColumns; c++) output[i++] = input[y * inputColumns + c];
            }
          }
        },
      };
    },
  );
}

export const cases: KernelCase[] = [
  pad("pad_8_8 56x56x24", 56, 24),
  pad("pad_8_8 48x48x3", 48, 3),
  exchange("depth", true, 48, 3),
  exchange("depth", false, 48, 1),
  exchange("batch", true, 64, 1),
  exchange("batch", false, 16, 32),
  stridedSlice(1),
  stridedSlice(-1),
  stridedSlice(2),
  stridedSlice(9),
  broadcast(1, 40),
  broadcast(16, 64),
  row("memset_f32_f32 16384", ({ nn, scale, zeros }) => {
    const output = zeros(Float32Array, 16384 * scale);
    return {
      work: output.byteLength,
      kernel: () => nn.xa_nn_memset_f32_f32(output, 1.5, output.length),
      loop() {
        for (let i = 0; i < output.length; i++) output[i] = 1.5;
      },
    };
  }),
  row("memmove_8_8 65536, overlapping", ({ nn, scale, random }) => {
    const input = random(Int8Array, 65536 * scale + 3);
    const output = input.subarray(3);
    return {
      work: 2 * output.length,
      kernel: () => nn.xa_nn_memmove_8_8(output, input, output.length),
      loop() {
        for (let i = output.length - 1; i >= 0; i--) output[i] = input[i];
      },
    };
  }),
];
