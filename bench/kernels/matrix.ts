import type { NN } from "xann";
import type { KernelCase, Workshop } from "./case.js";
import {
  ACC_SHIFT,
  MULTIPLIER,
  SHIFT,
  floatData,
  int16Data,
  int8Data,
  ownCopy,
  plainDotProducts,
  plainMatmul,
  sym16Data,
  type Data,
  type Lengths,
} from "./plain-products.js";

type Sizes = [rows: number, columns: number, count: number];

function product<Arrays extends Data>(
  name: string,
  requiredRatio: number,
  [baseRows, columns, count]: Sizes,
  makeData: (shop: Workshop, lengths: Lengths) => Arrays,
  kernel: (nn: NN, data: Arrays, ...sizes: Sizes) => number,
): KernelCase {
  return {
    name: `${name} ${baseRows}x${columns}${count > 1 ? `, ${count} vectors` : ""}`,
    family: "matrix",
    unit: "MACs",
    requiredRatio,
    setUp(shop) {
      const rows = baseRows * shop.scale;
      const data = makeData(shop, [count * rows, count * columns, rows * columns, rows]);
      const loop = ownCopy(plainMatmul);
      return {
        work: rows * columns * count,
        kernel: () => kernel(shop.nn, data, rows, columns, count),
        loop: () => loop(data, rows, columns, count),
      };
    },
  };
}

function int8Matmul(count: number): KernelCase {
  return product("matmul_per_chan_sym8sxasym8s_asym8s", 8, [128, 256, count], int8Data, (nn, data, rows, columns) => {
    const { output, weights, input, bias, inputZeroBias, multipliers, shifts } = data;
    const layout = [rows, columns, columns, count, columns, rows, 1] as const;
    return nn.xa_nn_matmul_per_chan_sym8sxasym8s_asym8s(
      output,
      weights,
      input,
      bias,
      ...layout,
      inputZeroBias,
      multipliers,
      shifts,
      0,
    );
  });
}

const dotProducts: KernelCase = {
  name: "dot_prod_f32xf32_f32 64 pairs of 256",
  family: "matrix",
  unit: "MACs",
  requiredRatio: 3,
  setUp(shop) {
    const [count, length] = [64 * shop.scale, 256];
    const data = floatData(shop, [count, count * length, count * length, count]);
    const loop = ownCopy(plainDotProducts);
    return {
      work: count * length,
      kernel: () => shop.nn.xa_nn_dot_prod_f32xf32_f32(data.output, data.weights, data.input, length, count),
      loop: () => loop(data, length),
    };
  },
};

export const cases: KernelCase[] = [
  product("fully_connected_sym8sxasym8s_asym8s", 8, [128, 640, 1], int8Data, (nn, data, rows, columns) => {
    const { output, weights, input, bias, inputZeroBias } = data;
    return nn.xa_nn_fully_connected_sym8sxasym8s_asym8s(
      output,
      weights,
      input,
      bias,
      columns,
      rows,
      inputZeroBias,
      MULTIPLIER,
      SHIFT,
      0,
    );
  }),
  product(
    "fully_connected_8x16_16",
    3,
    [256, 256, 1],
    (shop, lengths) => ({ ...sym16Data(shop, lengths), bias: shop.random(Int16Array, lengths[3]) }),
    (nn, { output, weights, input, bias }, rows, columns) =>
      nn.xa_nn_fully_connected_8x16_16(output, weights, input, bias, columns, rows, SHIFT, 0),
  ),
  product("matXvec_16x16_16", 3, [256, 256, 1], int16Data, (nn, { output, weights, input, bias }, rows, columns) =>
    nn.xa_nn_matXvec_16x16_16(output, weights, null, input, null, bias, rows, columns, 0, columns, 0, ACC_SHIFT, 0),
  ),
  product("matXvec_f32xf32_f32", 3, [256, 256, 1], floatData, (nn, { output, weights, input, bias }, rows, columns) =>
    nn.xa_nn_matXvec_f32xf32_f32(output, weights, null, input, null, bias, rows, columns, 0, columns, 0),
  ),
  int8Matmul(4),
  int8Matmul(64),
  product("matmul_per_chan_sym8sxsym16s_sym16s", 3, [128, 256, 64], sym16Data, (nn, data, rows, columns, count) => {
    const { output, weights, input, bias, multipliers, shifts } = data;
    const layout = [rows, columns, columns, count, columns, rows, 1] as const;
    return nn.xa_nn_matmul_per_chan_sym8sxsym16s_sym16s(
      output,
      weights,
      input,
      bias,
      ...layout,
      0,
      multipliers,
      shifts,
      0,
    );
  }),
  dotProducts,
];
