import type { NN } from "xann";
import type { ArrayType, TypedArray } from "../../src/runtime/arrays.js";
import type { KernelCase, Workshop } from "./case.js";

const LENGTH = 16384;
const CLASSES = 1000;
const Q25 = 2 ** 25;
/** An input scale of 0.05 for sigmoid, tanh and softmax, and a rescaling by 0.7 for the others. */
const MULTIPLIER = 1717986918;
const SCALE = 0.05;
const RESCALER = 1503238554;

interface Unary<Out, In> {
  readonly range?: readonly [lowest: number, highest: number];
  readonly length?: number;
  kernel(nn: NN, output: Out, input: In, length: number, scratch: Uint8Array): number;
  /** Each row spells its loop out, so that the engine compiles it for one type and one formula. */
  loop(output: Out, input: In, length: number): void;
}

function unary<Out extends TypedArray, In extends TypedArray>(
  name: string,
  outputType: ArrayType<Out>,
  inputType: ArrayType<In>,
  { range, length: baseLength = LENGTH, kernel, loop }: Unary<Out, In>,
): KernelCase {
  return {
    name: `${name} ${baseLength}`,
    family: "activation",
    unit: "bytes",
    requiredRatio: 1,
    setUp({ nn, scale, zeros, random }: Workshop) {
      const length = baseLength * scale;
      const input = random(inputType, length, range?.[0], range?.[1]);
      const output = zeros(outputType, length);
      const scratch = zeros(Uint8Array, nn.get_softmax_scratch_size(-4, -4, length));
      return {
        work: input.byteLength + output.byteLength,
        kernel: () => kernel(nn, output, input, length, scratch),
        loop: () => loop(output, input, length),
      };
    },
  };
}

const ofFloats = (name: string, row: Unary<Float32Array, Float32Array>): KernelCase =>
  unary(name, Float32Array, Float32Array, { range: [-8, 8], ...row });

const ofBytes = (name: string, row: Unary<Int8Array, Int8Array>): KernelCase => unary(name, Int8Array, Int8Array, row);

const toByte = (value: number): number => Math.max(-128, Math.min(127, Math.round(value)));

const byteSoftmax = (length: number): KernelCase =>
  ofBytes("vec_softmax_asym8s_asym8s", {
    length,
    kernel: (nn, y, x, n, scratch) => nn.xa_nn_vec_softmax_asym8s_asym8s(y, x, -496, 22, MULTIPLIER, n, scratch),
    loop(y, x, n) {
      let maximum = -128;
      let sum = 0;
      for (let i = 0; i < n; i++) maximum = Math.max(maximum, x[i]);
      for (let i = 0; i < n; i++) sum += Math.exp(SCALE * (x[i] - maximum));
      for (let i = 0; i < n; i++) y[i] = toByte((256 * Math.exp(SCALE * (x[i] - maximum))) / sum - 128);
    },
  });

export const cases: KernelCase[] = [
  ofBytes("vec_sigmoid_asym8s_asym8s", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_sigmoid_asym8s_asym8s(y, x, 0, 240, MULTIPLIER, 23, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = toByte(256 / (1 + Math.exp(-SCALE * x[i])) - 128);
    },
  }),
  unary("vec_sigmoid_16_16", Int16Array, Int16Array, {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_sigmoid_16_16(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.round(32768 / (1 + Math.exp(-x[i] / 4096)));
    },
  }),
  unary("vec_tanh_32_16", Int16Array, Int32Array, {
    range: [-4 * Q25, 4 * Q25],
    kernel: (nn, y, x, n) => nn.xa_nn_vec_tanh_32_16(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.min(32767, Math.round(32768 * Math.tanh(x[i] / Q25)));
    },
  }),
  ofFloats("vec_sigmoid_f32_f32", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_sigmoid_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = 1 / (1 + Math.exp(-x[i]));
    },
  }),
  ofFloats("vec_tanh_f32_f32", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_tanh_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.tanh(x[i]);
    },
  }),
  byteSoftmax(35),
  byteSoftmax(CLASSES),
  ofFloats("vec_softmax_f32_f32", {
    length: CLASSES,
    kernel: (nn, y, x, n) => nn.xa_nn_vec_softmax_f32_f32(y, x, n),
    loop(y, x, n) {
      let maximum = -Infinity;
      let sum = 0;
      for (let i = 0; i < n; i++) maximum = Math.max(maximum, x[i]);
      for (let i = 0; i < n; i++) sum += y[i] = Math.exp(x[i] - maximum);
      for (let i = 0; i < n; i++) y[i] /= sum;
    },
  }),
  ofFloats("vec_relu6_f32_f32", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_relu6_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.max(0, Math.min(x[i], 6));
    },
  }),
  unary("vec_relu_std_32_32", Int32Array, Int32Array, {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_relu_std_32_32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.max(0, ((x[i] >> 9) + 1) >> 1);
    },
  }),
  ofBytes("vec_activation_min_max_8_8", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_activation_min_max_8_8(y, x, -100, 100, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.max(-100, Math.min(x[i], 100));
    },
  }),
  ofBytes("vec_relu_asym8s_asym8s", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_relu_asym8s_asym8s(y, x, 3, RESCALER, 0, -20, -20, 127, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.max(-20, toByte(0.7 * (x[i] - 3) - 20));
    },
  }),
  unary("vec_leaky_relu_asym16s_asym16s", Int16Array, Int16Array, {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_leaky_relu_asym16s_asym16s(y, x, 0, RESCALER, -2, RESCALER, 0, 0, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.round(x[i] * (x[i] >= 0 ? 0.7 : 0.175));
    },
  }),
  ofBytes("vec_prelu_asym8s_asym8s", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_prelu_asym8s_asym8s(y, x, x, 0, 0, RESCALER, -7, RESCALER, 0, 0, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = toByte(x[i] >= 0 ? 0.7 * x[i] : (0.7 / 128) * x[i] * x[i]);
    },
  }),
  ofBytes("vec_hard_swish_asym8s_asym8s", {
    kernel: (nn, y, x, n) => nn.xa_nn_vec_hard_swish_asym8s_asym8s(y, x, 0, 17476, 3, 16384, -6, 0, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = toByte((x[i] * Math.max(0, Math.min(SCALE * x[i] + 3, 6))) / 6);
    },
  }),
  ofFloats("elm_sine_f32_f32", {
    kernel: (nn, y, x, n) => nn.xa_nn_elm_sine_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.sin(x[i]);
    },
  }),
  ofFloats("elm_logn_f32_f32", {
    range: [0.001, 1000],
    kernel: (nn, y, x, n) => nn.xa_nn_elm_logn_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.log(x[i]);
    },
  }),
  ofFloats("elm_rsqrt_f32_f32", {
    range: [0.001, 1000],
    kernel: (nn, y, x, n) => nn.xa_nn_elm_rsqrt_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = 1 / Math.sqrt(x[i]);
    },
  }),
  ofFloats("elm_abs_f32_f32", {
    kernel: (nn, y, x, n) => nn.xa_nn_elm_abs_f32_f32(y, x, n),
    loop(y, x, n) {
      for (let i = 0; i < n; i++) y[i] = Math.abs(x[i]);
    },
  }),
  ofFloats("l2_norm_f32", {
    length: 1024,
    kernel: (nn, y, x, n) => nn.xa_nn_l2_norm_f32(y, x, n),
    loop(y, x, n) {
      let sum = 0;
      for (let i = 0; i < n; i++) sum += x[i] * x[i];
      const scale = 1 / Math.sqrt(sum);
      for (let i = 0; i < n; i++) y[i] = x[i] * scale;
    },
  }),
  ofBytes("l2_norm_asym8s_asym8s", {
    length: 1024,
    kernel: (nn, y, x, n) => nn.xa_nn_l2_norm_asym8s_asym8s(y, x, 0, n),
    loop(y, x, n) {
      let sum = 0;
      for (let i = 0; i < n; i++) sum += x[i] * x[i];
      const scale = 128 / Math.sqrt(sum);
      for (let i = 0; i < n; i++) y[i] = toByte(x[i] * scale);
    },
  }),
];
