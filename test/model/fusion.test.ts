import fc from "fast-check";
import { expect, test } from "vitest";
import { writeTflite } from "../../examples/tflite-writer.js";
import { elementCount } from "../../src/kernels/shape.js";
import { profileModel } from "../../src/model/profile.js";
import { CODES, randomBytes, withModel } from "./builders.js";

const ARRAYS = { int8: Int8Array, int16: Int16Array, float32: Float32Array };

const chains = fc.record({
  type: fc.constantFrom("int8", "int16", "float32"),
  layer: fc.constantFrom("CONV_2D", "DEPTHWISE_CONV_2D"),
  clamp: fc.constantFrom("RELU", "RELU6"),
  size: fc.tuple(fc.integer({ min: 1, max: 2 }), fc.integer({ min: 3, max: 7 }), fc.integer({ min: 3, max: 7 })),
  groups: fc.integer({ min: 1, max: 3 }),
  groupChannels: fc.integer({ min: 1, max: 3 }),
  margins: fc.array(fc.nat(4), { minLength: 4, maxLength: 4 }),
  taps: fc.integer({ min: 1, max: 3 }),
  stride: fc.integer({ min: 1, max: 2 }),
  isValid: fc.boolean(),
  activation: fc.nat(3),
  seed: fc.nat(),
});

/** TRANSPOSE, PAD, a convolution and a clamp. Tensors 0 to 4 are the input and the output of each. */
function describeChain({
  type,
  layer,
  clamp,
  size,
  groups,
  groupChannels,
  margins,
  taps,
  stride,
  isValid,
  activation,
  seed,
}) {
  const [batches, height, width] = size;
  const channels = groups * groupChannels;
  const padded = [height + margins[0] + margins[1], width + margins[2] + margins[3]];
  const isDepthwise = layer === "DEPTHWISE_CONV_2D";
  const filters = 2 * channels;
  const outputShape = [
    batches,
    ...padded.map((length) => Math.ceil((isValid ? length - taps + 1 : length) / stride)),
    filters,
  ];
  const weightsShape = isDepthwise ? [1, taps, taps, filters] : [filters, taps, taps, groupChannels];
  const weights = randomBytes(elementCount(weightsShape), seed);
  const image = (shape, scale) => ({ type, shape, scale, zeroPoint: type === "int8" ? -20 : 0 });
  const window = [{ byte: isValid }, { int: stride }, { int: stride }];
  const options = isDepthwise
    ? { type: 2, fields: [...window, { int: 2 }, { byte: activation }] }
    : { type: 1, fields: [...window, { byte: activation }] };
  return {
    tensors: [
      image([batches, channels, height, width], 0.02),
      image([batches, height, width, channels], 0.02),
      image([batches, ...padded, channels], 0.02),
      image(outputShape, 0.07),
      image(outputShape, 0.07),
      { type: "int32", shape: [4], data: Int32Array.of(0, 2, 3, 1) },
      { type: "int32", shape: [4, 2], data: Int32Array.of(0, 0, ...margins, 0, 0) },
      type === "float32"
        ? { type, shape: weightsShape, data: Float32Array.from(weights, (weight) => weight / 4096) }
        : { type: "int8", shape: weightsShape, scale: 0.01, data: weights },
    ],
    operators: [
      { code: CODES.TRANSPOSE, inputs: [0, 5], outputs: [1] },
      { code: CODES.PAD, inputs: [1, 6], outputs: [2] },
      { code: CODES[layer], inputs: [2, 7], outputs: [3], options },
      { code: CODES[clamp], inputs: [3], outputs: [4] },
    ],
    inputs: [0],
    outputs: [4],
  };
}

/** The steps of `run`, after checking that it gives what the operators give one by one. */
function checkedSteps(description): string[] {
  const { type, shape } = description.tensors[0];
  const inputs = [ARRAYS[type].from(randomBytes(elementCount(shape), 5))];
  return withModel(writeTflite(description), (model) => {
    const trace = model.trace(inputs);
    expect(trace.map(({ op }) => op)).toEqual([0, 1, 2, 3]);
    expect(model.run(inputs)).toEqual(description.outputs.map((tensor) => trace[tensor - 1].data));
    return profileModel(model, inputs).map(({ type }) => type);
  });
}

test("a convolution takes over its transposition, padding and clamp, and gives the same values", () => {
  fc.assert(
    fc.property(chains, (chain) => {
      const { layer, clamp } = chain;
      const fused = `${layer === "CONV_2D" ? "TRANSPOSE+" : ""}PAD+${layer}+${clamp}`;
      expect(checkedSteps(describeChain(chain)).at(-1)).toBe(fused);
    }),
    { numRuns: 80 },
  );
});

test.each([
  ["is an output too", (model) => model.outputs.push(2, 3), "TRANSPOSE PAD CONV_2D RELU"],
  ["is rescaled", ({ tensors }) => (tensors[4].scale = 0.05), "TRANSPOSE+PAD+CONV_2D RELU"],
  ["is in another order", ({ tensors }) => (tensors[5].data = Int32Array.of(0, 3, 2, 1)), "TRANSPOSE PAD+CONV_2D+RELU"],
  [
    "gains a batch",
    ({ tensors }) => ((tensors[6].data[0] = 1), [2, 3, 4].forEach((at) => (tensors[at].shape[0] = 2))),
    "TRANSPOSE PAD CONV_2D+RELU",
  ],
])("a tensor that %s survives", (_, change, steps) => {
  const description = describeChain({
    ...{ type: "int8", layer: "CONV_2D", clamp: "RELU", size: [1, 4, 4], groups: 1, groupChannels: 3 },
    ...{ margins: [1, 0, 0, 1], taps: 3, stride: 1, isValid: true, activation: 0, seed: 1 },
  });
  change(description);
  expect(checkedSteps(description).join(" ")).toBe(steps);
});
