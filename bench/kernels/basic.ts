// Elementwise kernels, conversions and reductions. The loops scale in floating point: not exact, but hard to beat.
import type { KernelCase, Workload, Workshop } from "./case.js";

const CHANNELS = 64;
const PIXELS = 28 * 28;

const MULTIPLIER = 1518500250;
const OTHER_MULTIPLIER = 1288490189;
const factorOf = (multiplier: number, shift: number): number => multiplier * 2 ** (shift - 31);
const round = (value: number): number => Math.floor(value + 0.5);
const toByte = (value: number): number => Math.max(-128, Math.min(127, round(value)));

/** A case on `pixels` pixels of `CHANNELS` channels, which make `n` elements. */
function row(name: string, setUp: (workshop: Workshop, n: number, pixels: number) => Workload): KernelCase {
  return {
    name: name.replace("SIZE", `28x28x${CHANNELS}`),
    family: "basic",
    unit: "bytes",
    requiredRatio: 1,
    setUp: (workshop) => setUp(workshop, PIXELS * CHANNELS * workshop.scale, PIXELS * workshop.scale),
  };
}

/** An output and two inputs. */
function bytes({ zeros, random }: Workshop, n: number, secondLength: number = n): Int8Array[] {
  return [zeros(Int8Array, n), random(Int8Array, n), random(Int8Array, secondLength)];
}

// Zero bias, shift and multiplier; an output has its limits too.
const FIRST = [3, 0, 2 ** 30] as const;
const SECOND = [-5, -1, OTHER_MULTIPLIER] as const;
const SUM = [2, -19, MULTIPLIER, -128, 127] as const;
const PRODUCT = [2, -7, MULTIPLIER, -128, 127] as const;
const FIRST_FACTOR = factorOf(2 ** 30, 0) * factorOf(MULTIPLIER, 1);
const SECOND_FACTOR = factorOf(OTHER_MULTIPLIER, -1) * factorOf(MULTIPLIER, 1);
const PRODUCT_FACTOR = factorOf(MULTIPLIER, -7);

const arithmetic = [
  row("elm_add_asym8sxasym8s_asym8s SIZE", (workshop, n) => {
    const [out, a, b] = bytes(workshop, n);
    return {
      work: 3 * n,
      kernel: () => workshop.nn.xa_nn_elm_add_asym8sxasym8s_asym8s(out, ...SUM, a, ...FIRST, b, ...SECOND, 20, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = toByte((a[i] + 3) * FIRST_FACTOR + (b[i] - 5) * SECOND_FACTOR + 2);
      },
    };
  }),
  row("elm_add_broadcast_4D_asym16sxasym16s_asym16s SIZE", ({ nn, zeros, random }, n, pixels) => {
    const [out, a, b] = [zeros(Int16Array, n), random(Int16Array, n), random(Int16Array, n)];
    const shape = [1, 1, pixels, CHANNELS];
    const sum = [0, -14, MULTIPLIER, -32768, 32767] as const;
    return {
      work: 6 * n,
      kernel: () =>
        nn.xa_nn_elm_add_broadcast_4D_asym16sxasym16s_asym16s(
          out,
          shape,
          ...sum,
          a,
          shape,
          ...FIRST,
          b,
          shape,
          ...SECOND,
          15,
        ),
      loop() {
        for (let i = 0; i < n; i++) {
          const real = (a[i] + 3) * FIRST_FACTOR + (b[i] - 5) * SECOND_FACTOR;
          out[i] = Math.max(-32768, Math.min(32767, round(real)));
        }
      },
    };
  }),
  row("elm_mul_broadcast_4D_asym8sxasym8s_asym8s SIZE by channel", (workshop, n, pixels) => {
    const [out, a, b] = bytes(workshop, n, CHANNELS);
    const [shape, channels] = [pixels, 1].map((size) => [1, 1, size, CHANNELS]);
    return {
      work: 2 * n,
      kernel: () =>
        workshop.nn.xa_nn_elm_mul_broadcast_4D_asym8sxasym8s_asym8s(
          out,
          shape,
          ...PRODUCT,
          a,
          shape,
          3,
          b,
          channels,
          -5,
        ),
      loop() {
        for (let i = 0; i < n;) {
          for (let c = 0; c < CHANNELS; c++, i++) out[i] = toByte((a[i] + 3) * (b[c] - 5) * PRODUCT_FACTOR + 2);
        }
      },
    };
  }),
  row("elm_squared_diff_broadcast_4D_asym8sxasym8s_asym8s SIZE by pixel", (workshop, n, pixels) => {
    const [out, a, b] = bytes(workshop, n, pixels);
    const [shape, perPixel] = [CHANNELS, 1].map((size) => [1, 1, pixels, size]);
    const factor = factorOf(MULTIPLIER, -5);
    return {
      work: 2 * n,
      kernel: () =>
        workshop.nn.xa_nn_elm_squared_diff_broadcast_4D_asym8sxasym8s_asym8s(
          out,
          shape,
          ...SUM,
          a,
          shape,
          ...FIRST,
          b,
          perPixel,
          ...SECOND,
          7,
        ),
      loop() {
        for (let pixel = 0, i = 0; pixel < pixels; pixel++) {
          for (let c = 0; c < CHANNELS; c++, i++) {
            const difference = (a[i] + 3) * 0.5 - (b[pixel] - 5) * 0.3;
            out[i] = toByte(difference * difference * factor + 2);
          }
        }
      },
    };
  }),
  row("elm_add_f32xf32_f32 SIZE", ({ nn, zeros, random }, n) => {
    const [out, a, b] = [zeros(Float32Array, n), random(Float32Array, n), random(Float32Array, n)];
    return {
      work: 12 * n,
      kernel: () => nn.xa_nn_elm_add_f32xf32_f32(out, a, b, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
      },
    };
  }),
  row("vec_interpolation_q15 SIZE", ({ nn, zeros, random }, n) => {
    const [out, f, a, b] = [
      zeros(Int16Array, n),
      random(Int16Array, n, 0, 32767),
      random(Int16Array, n),
      random(Int16Array, n),
    ];
    return {
      work: 8 * n,
      kernel: () => nn.xa_nn_vec_interpolation_q15(out, f, a, b, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = (f[i] * a[i] + (32768 - f[i]) * b[i] + 16384) >> 15;
      },
    };
  }),
];

const choices = [
  row("elm_greater_asym8sxasym8s SIZE", (workshop, n) => {
    const [out, a, b] = bytes(workshop, n);
    return {
      work: 3 * n,
      kernel: () => workshop.nn.xa_nn_elm_greater_asym8sxasym8s(out, a, ...FIRST, b, ...SECOND, 8, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = Number(round((a[i] + 3) * 128) > round((b[i] - 5) * 76.8));
      },
    };
  }),
  row("elm_max_4D_Bcast_8x8_8 SIZE, one input transposed", (workshop, n, pixels) => {
    const [out, a, b] = bytes(workshop, n);
    const [extents, dense, transposed] = [
      [1, 1, pixels, CHANNELS],
      [0, 0, CHANNELS, 1],
      [0, 0, 1, pixels],
    ];
    return {
      work: 3 * n,
      kernel: () => workshop.nn.xa_nn_elm_max_4D_Bcast_8x8_8(out, extents, a, dense, b, transposed),
      loop() {
        for (let pixel = 0, i = 0; pixel < pixels; pixel++) {
          for (let c = 0; c < CHANNELS; c++, i++) out[i] = Math.max(a[i], b[c * pixels + pixel]);
        }
      },
    };
  }),
  row("elm_logicaland_boolxbool_bool SIZE", ({ nn, zeros, random }, n) => {
    const [out, a, b] = [zeros(Int8Array, n), random(Int8Array, n, 0, 1), random(Int8Array, n, 0, 1)];
    return {
      work: 3 * n,
      kernel: () => nn.xa_nn_elm_logicaland_boolxbool_bool(out, a, b, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = a[i] & b[i];
      },
    };
  }),
];

const conversions = [
  row("elm_quantize_f32_asym8s SIZE", ({ nn, zeros, random }, n) => {
    const [out, input] = [zeros(Int8Array, n), random(Float32Array, n)];
    return {
      work: 5 * n,
      kernel: () => nn.xa_nn_elm_quantize_f32_asym8s(out, input, 0.01, 2, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = toByte(input[i] / 0.01 + 2);
      },
    };
  }),
  row("elm_dequantize_asym8s_f32 SIZE", ({ nn, zeros, random }, n) => {
    const [out, input] = [zeros(Float32Array, n), random(Int8Array, n)];
    return {
      work: 5 * n,
      kernel: () => nn.xa_nn_elm_dequantize_asym8s_f32(out, input, 2, 0.01, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = (input[i] - 2) * 0.01;
      },
    };
  }),
  row("elm_requantize_asym16s_asym8s SIZE", ({ nn, zeros, random }, n) => {
    const [out, input] = [zeros(Int8Array, n), random(Int16Array, n)];
    const factor = factorOf(MULTIPLIER, -8);
    return {
      work: 3 * n,
      kernel: () => nn.xa_nn_elm_requantize_asym16s_asym8s(out, input, 0, 2, -8, MULTIPLIER, n),
      loop() {
        for (let i = 0; i < n; i++) out[i] = toByte(input[i] * factor + 2);
      },
    };
  }),
];

const reductions = [
  row("reduce_mean_4D_asym8s_asym8s SIZE over pixels", ({ nn, zeros, random }, n, pixels) => {
    const [out, input, sums] = [zeros(Int8Array, CHANNELS), random(Int8Array, n), zeros(Int32Array, CHANNELS)];
    const [shape, left, axes] = [
      [1, 28, pixels / 28, CHANNELS],
      [1, CHANNELS],
      [1, 2],
    ];
    return {
      work: n,
      kernel: () =>
        nn.xa_nn_reduce_mean_4D_asym8s_asym8s(out, left, input, shape, axes, 2, 4, 2, 0, 2 ** 30, 1, 0, sums),
      loop() {
        sums.fill(0);
        for (let i = 0; i < n;) for (let c = 0; c < CHANNELS; c++) sums[c] += input[i++];
        for (let c = 0; c < CHANNELS; c++) out[c] = toByte(sums[c] / pixels);
      },
    };
  }),
  row("reduce_max_4D_asym8s_asym8s SIZE over channels", (workshop, n, pixels) => {
    const [out, input, scratch] = bytes(workshop, n);
    const [shape, left, axes] = [[pixels, CHANNELS], [pixels], [1]];
    return {
      work: n,
      kernel: () => workshop.nn.xa_nn_reduce_max_4D_asym8s_asym8s(out, left, input, shape, axes, 1, 2, 1, scratch),
      loop() {
        for (let pixel = 0, i = 0; pixel < pixels; pixel++) {
          let best = -128;
          for (let c = 0; c < CHANNELS; c++) best = Math.max(best, input[i++]);
          out[pixel] = best;
        }
      },
    };
  }),
];

export const cases: KernelCase[] = [...arithmetic, ...choices, ...conversions, ...reductions];
