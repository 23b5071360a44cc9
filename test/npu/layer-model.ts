import type { Layer } from "xann/npu";
import { writeTflite } from "../../examples/tflite-writer.js";
import { CODES, randomBytes } from "../model/builders.js";

/** A model of one convolution with random weights, scaled so that few outputs saturate, and an input for it. */
export function modelOf(layer: Layer, { same = false, type = "int8", batches = 1, seed = 1 } = {}) {
  const { inputHeight, inputWidth, inputChannels, outputChannels: filters, kernelHeight, kernelWidth } = layer;
  const channels = inputChannels / layer.groups;
  const length = kernelHeight * kernelWidth * channels;
  const isWide = type === "int16";
  const biases = randomBytes(filters, seed + 1);
  const scale = Array.from({ length: filters }, (_, i) => (1 + (i % 3)) / (400 * Math.sqrt(length)));
  const fields = [{ byte: same ? 0 : 1 }, { int: layer.strideX }, { int: layer.strideY }, { byte: 0 }];
  const dilations = [{ int: layer.dilationX ?? 1 }, { int: layer.dilationY ?? 1 }];
  const bytes = writeTflite({
    tensors: [
      { type, shape: [batches, inputHeight, inputWidth, inputChannels], scale: 1, zeroPoint: isWide ? 0 : -9 },
      {
        type: "int8",
        shape: [filters, kernelHeight, kernelWidth, channels],
        scale,
        data: randomBytes(filters * length, seed),
      },
      {
        type: isWide ? "int64" : "int32",
        shape: [filters],
        scale,
        data: isWide ? BigInt64Array.from(biases, BigInt) : Int32Array.from(biases),
      },
      { type, shape: [batches, layer.outputHeight, layer.outputWidth, filters], scale: 1, zeroPoint: isWide ? 0 : 5 },
    ],
    operators: [
      { code: CODES.CONV_2D, inputs: [0, 1, 2], outputs: [3], options: { type: 1, fields: [...fields, ...dilations] } },
    ],
    inputs: [0],
    outputs: [3],
  });
  const noise = randomBytes(batches * inputHeight * inputWidth * inputChannels * (isWide ? 2 : 1), seed + 2);
  return { bytes, inputs: [isWide ? new Int16Array(noise.buffer) : noise] };
}
