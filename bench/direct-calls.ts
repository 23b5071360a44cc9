// An xa_nn_* call, which packs its weights every time, beside the same layer in a model, which packed them at load.
import type { NN } from "xann";
import { loadModel } from "xann/model";
import { writeTflite } from "../examples/tflite-writer.js";
import { formatTable, type Cell } from "../src/cli/table.js";
import { internalsOf } from "../src/model/model.js";
import { RandomData } from "../src/runtime/random.js";
import { microseconds, type Race } from "./models.js";
import type { Contestant } from "./timing.js";

type Kind = "matmul" | "pointwise" | "standard" | "depthwise";

/** Square images with SAME padding. The first rows are at the smallest size that the target covers. */
const LAYERS: [kind: Kind, side: number, channels: number, filters: number, taps: number][] = [
  ["matmul", 8, 128, 128, 1],
  ["pointwise", 8, 128, 128, 1],
  ["standard", 8, 32, 64, 3],
  ["standard", 8, 64, 64, 3],
  ["matmul", 8, 512, 512, 1],
  ["pointwise", 14, 64, 384, 1],
  ["standard", 32, 16, 16, 3],
  ["depthwise", 14, 576, 576, 3],
];
const CODES = { CONV_2D: 3, DEPTHWISE_CONV_2D: 4 };
const ZERO_POINT = -128;

function contestantsFor(nn: NN, [kind, side, channels, filters, taps]: (typeof LAYERS)[number]): Contestant[] {
  const data = new RandomData();
  const isDepthwise = kind === "depthwise";
  const depth = taps * taps * (isDepthwise ? 1 : channels);
  const input = data.fill(nn.alloc(Int8Array, side * side * channels), [-128, 127]);
  const weights = data.fill(nn.alloc(Int8Array, filters * depth), [-127, 127]);
  const bias = data.fill(nn.alloc(Int32Array, filters), [-1000, 1000]);
  const output = nn.alloc(Int8Array, side * side * filters);
  const scratch = nn.alloc(Uint8Array, 64);
  const shift = -8 - Math.round(Math.log2(depth) / 2);
  const multipliers = nn.alloc(Int32Array, filters).fill(0.75 * 2 ** 31);
  const shifts = nn.alloc(Int32Array, filters).fill(shift);

  const quantization = [-ZERO_POINT, multipliers, shifts, ZERO_POINT] as const;
  const window = [1, 1, taps >> 1, taps >> 1, side, side] as const;
  const image = [side, side, channels] as const;
  // prettier-ignore
  const calls: Record<Kind, Contestant> = {
    matmul: () => nn.xa_nn_matmul_per_chan_sym8sxasym8s_asym8s(output, weights, input, bias, filters, channels, channels, side * side, channels, filters, 1, ...quantization),
    pointwise: () => nn.xa_nn_conv2d_pointwise_per_chan_sym8sxasym8s(output, weights, input, bias, ...image, filters, ...quantization, 0),
    standard: () => nn.xa_nn_conv2d_std_per_chan_sym8sxasym8s(output, input, weights, bias, ...image, taps, taps, filters, ...window, ...quantization, 0, scratch),
    depthwise: () => nn.xa_nn_conv2d_depthwise_per_chan_sym8sxasym8s(output, weights, input, bias, ...image, taps, taps, 1, ...window, ...quantization, 0, 0, scratch),
  };

  const scale = Array<number>(filters).fill(0.75 * 2 ** shift);
  const shape = isDepthwise ? [1, taps, taps, filters] : [filters, taps, taps, channels];
  const sameWithStride1 = [{ byte: 0 }, { int: 1 }, { int: 1 }];
  const operator = isDepthwise
    ? { code: CODES.DEPTHWISE_CONV_2D, options: { type: 2, fields: [...sameWithStride1, { int: 1 }] } }
    : { code: CODES.CONV_2D, options: { type: 1, fields: sameWithStride1 } };
  const bytes = writeTflite({
    tensors: [
      { type: "int8", shape: [1, ...image], scale: 1, zeroPoint: ZERO_POINT },
      { type: "int8", shape, scale, quantizedDimension: isDepthwise ? 3 : 0, data: weights },
      { type: "int32", shape: [filters], scale, data: bias },
      { type: "int8", shape: [1, side, side, filters], scale: 1, zeroPoint: ZERO_POINT },
    ],
    operators: [{ ...operator, inputs: [0, 1, 2], outputs: [3] }],
    inputs: [0],
    outputs: [3],
  });
  const model = loadModel(nn, bytes);
  const [expected] = model.run([input]);
  calls[kind]();
  if (output.some((value, index) => value !== expected[index])) throw new Error(`The two ${kind} layers differ.`);
  // The layer alone, without the run's copies.
  return [calls[kind], internalsOf(model).runner.program.steps[0]];
}

/** The table's lines. */
export async function compareDirectCalls(nn: NN, race: Race): Promise<string[]> {
  const rows: Cell[][] = [];
  for (const layer of LAYERS) {
    const [kind, side, channels, filters, taps] = layer;
    const [direct, packed] = await race(contestantsFor(nn, layer));
    const name = `${kind} ${taps}x${taps}, ${side}x${side}x${channels} to ${filters}`;
    rows.push([name, microseconds(direct), microseconds(packed), `${((100 * packed) / direct).toFixed(0)}%`]);
  }
  return formatTable(["layer", "call us", "in a model us", "speed"], rows);
}
