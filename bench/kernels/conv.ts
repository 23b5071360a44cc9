import type { NN } from "xann";
import type { KernelCase, Workshop } from "./case.js";
import {
  ACC_SHIFT,
  floatData,
  int16Data,
  int8Data,
  ownCopy,
  plainConvolution,
  plainDepthwise,
  plainTransposed,
  sym16Data,
  type Data,
  type Geometry,
  type Lengths,
} from "./plain-products.js";

/** A square input under SAME padding. Without `filters` the convolution is depthwise. */
interface Layer {
  readonly size: number;
  readonly channels: number;
  readonly taps: number;
  readonly stride?: number;
  readonly filters?: number;
}

/** The twelve sizes of a standard or depthwise call, from `input_height` to `out_width`. */
type Sizes = [number, number, number, number, number, number, number, number, number, number, number, number];

function convolution<Arrays extends Data>(
  name: string,
  requiredRatio: number,
  { size, channels, taps, stride = 1, filters }: Layer,
  makeData: (shop: Workshop, lengths: Lengths) => Arrays,
  kernel: (nn: NN, data: Arrays, sizes: Sizes, scratch: Uint8Array) => number,
): KernelCase {
  return {
    name: `${name} ${size}x${size}x${channels}, ${taps}x${taps}${stride > 1 ? `/${stride}` : ""}${filters ? ` to ${filters}` : ""}`,
    family: "convolution",
    unit: "MACs",
    requiredRatio,
    setUp(shop) {
      const [height, width, padding] = [size * shop.scale, size, Math.floor((taps - stride) / 2)];
      const [outHeight, outWidth, outChannels] = [height / stride, width / stride, filters ?? channels];
      const geometry: Geometry = {
        height,
        width,
        channels,
        taps,
        stride,
        padding,
        outHeight,
        outWidth,
        filters: outChannels,
      };
      const weights = taps * taps * channels * (filters ?? 1);
      const data = makeData(shop, [
        outHeight * outWidth * outChannels,
        height * width * channels,
        weights,
        outChannels,
      ]);
      const sizes: Sizes = [
        height,
        width,
        channels,
        taps,
        taps,
        filters ?? 1,
        stride,
        stride,
        padding,
        padding,
        outHeight,
        outWidth,
      ];
      const scratch = shop.zeros(Uint8Array, 64);
      const loop = ownCopy(filters ? plainConvolution : plainDepthwise);
      return {
        work: outHeight * outWidth * weights,
        kernel: () => kernel(shop.nn, data, sizes, scratch),
        loop: () => loop(data, geometry),
      };
    },
  };
}

function int8Standard(layer: Layer): KernelCase {
  return convolution("conv2d_std_per_chan_sym8sxasym8s", 8, layer, int8Data, (nn, data, sizes, scratch) => {
    const { output, input, weights, bias, inputZeroBias, multipliers, shifts } = data;
    return nn.xa_nn_conv2d_std_per_chan_sym8sxasym8s(
      output,
      input,
      weights,
      bias,
      ...sizes,
      inputZeroBias,
      multipliers,
      shifts,
      0,
      0,
      scratch,
    );
  });
}

const RESIDUAL: Layer = { size: 16, channels: 32, taps: 3, filters: 32 };
const DEPTHWISE: Layer = { size: 28, channels: 64, taps: 3 };

const transposed: KernelCase = {
  name: "transpose_conv_sym8sxsym16s 16x16x32, 4x4/2 to 16",
  family: "convolution",
  unit: "MACs",
  requiredRatio: 3,
  setUp(shop) {
    const [height, width, channels, taps, stride, filters] = [16 * shop.scale, 16, 32, 4, 2, 16];
    const [outHeight, outWidth] = [height, width].map((size) => (size - 1) * stride + taps);
    const geometry: Geometry = { height, width, channels, taps, stride, padding: 0, outHeight, outWidth, filters };
    const length = outHeight * outWidth * filters;
    const data = sym16Data(shop, [length, height * width * channels, filters * taps * taps * channels, filters]);
    const { output, input, weights, bias, shifts, multipliers } = data;
    const sizes = [
      stride,
      stride,
      0,
      0,
      channels,
      filters,
      height,
      width,
      taps,
      taps,
      outHeight,
      outWidth,
      length,
    ] as const;
    const [scratch, sums] = [shop.zeros(Uint8Array, 64), new Float64Array(length)];
    return {
      work: height * width * weights.length,
      kernel: () =>
        shop.nn.xa_nn_transpose_conv_sym8sxsym16s(output, input, weights, bias, ...sizes, shifts, multipliers, scratch),
      loop: () => plainTransposed(data, geometry, sums),
    };
  },
};

export const cases: KernelCase[] = [
  int8Standard(RESIDUAL),
  int8Standard({ size: 96, channels: 3, taps: 3, stride: 2, filters: 16 }),
  convolution(
    "conv2d_pointwise_per_chan_sym8sxasym8s",
    8,
    { size: 14, channels: 64, taps: 1, filters: 128 },
    int8Data,
    (nn, data, sizes) => {
      const { output, weights, input, bias, inputZeroBias, multipliers, shifts } = data;
      const [height, width, channels] = sizes;
      return nn.xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s(
        output,
        weights,
        input,
        bias,
        height,
        width,
        channels,
        bias.length,
        inputZeroBias,
        multipliers,
        shifts,
        0,
        0,
      );
    },
  ),
  convolution("conv2d_depthwise_per_chan_sym8sxasym8s", 8, DEPTHWISE, int8Data, (nn, data, sizes, scratch) => {
    const { output, weights, input, bias, inputZeroBias, multipliers, shifts } = data;
    return nn.xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s(
      output,
      weights,
      input,
      bias,
      ...sizes,
      inputZeroBias,
      multipliers,
      shifts,
      0,
      0,
      0,
      scratch,
    );
  }),
  convolution("conv2d_std_16x16", 3, RESIDUAL, int16Data, (nn, { output, input, weights, bias }, sizes, scratch) =>
    nn.xa_nn_conv2d_std_16x16(output, input, weights, bias, ...sizes, 0, ACC_SHIFT, 0, scratch),
  ),
  convolution("conv2d_std_f32", 3, RESIDUAL, floatData, (nn, { output, input, weights, bias }, sizes, scratch) =>
    nn.xa_nn_conv2d_std_f32(output, input, weights, bias, ...sizes, 0, scratch),
  ),
  convolution(
    "conv2d_depthwise_16x16",
    3,
    DEPTHWISE,
    int16Data,
    (nn, { output, weights, input, bias }, sizes, scratch) =>
      nn.xa_nn_conv2d_depthwise_16x16(output, weights, input, bias, ...sizes, ACC_SHIFT, 0, 0, 0, scratch),
  ),
  convolution("conv2d_depthwise_f32", 3, DEPTHWISE, floatData, (nn, { output, weights, input, bias }, sizes, scratch) =>
    nn.xa_nn_conv2d_depthwise_f32(output, weights, input, bias, ...sizes, 0, 0, scratch),
  ),
  transposed,
];
