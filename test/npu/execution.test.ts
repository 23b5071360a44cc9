import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NMP, runOnNpu } from "xann/npu";
import { FRAME_SAMPLES, buildNetwork } from "../../examples/dtmf/network.js";
import { between } from "../support/arbitraries.js";
import { randomBytes, thrownBy, withModel } from "../model/builders.js";
import { OPERATOR_MODELS, OUTSIDE_MODELS, modelNames, readGolden } from "../support/golden-models.js";
import { ROUNDINGS, instances } from "../support/instances.js";
import { forcedChoices, layerOf, smallHardware, smallLayers, withBuffers } from "./arbitraries.js";
import { modelOf } from "./layer-model.js";

const nn = instances.double;
const untiled = (bytes, inputs) => withModel(bytes, (model) => model.run(inputs));

function readFirstCase(folder: string, name: string) {
  const { bytes, cases } = readGolden(folder, name);
  return { bytes, inputs: cases[0].inputs, expected: cases[0].expect };
}

function expectExact(bytes, inputs, expected, hardware, options = {}, instance = nn) {
  const before = instance.heapBytes;
  const result = runOnNpu(instance, bytes, inputs, hardware, options);
  const { outputs, plan, counted } = result;
  expect(outputs).toEqual(expected);
  expect([counted.bytes, counted.bursts, instance.heapBytes]).toEqual([plan.bytes, plan.bursts, before]);
  for (const [buffer, peak] of Object.entries({
    input: counted.peakInputBytes,
    weight: counted.peakWeightBytes,
    output: counted.peakOutputBytes,
  })) {
    expect(peak).toBeGreaterThan(0);
    expect(peak).toBeLessThanOrEqual(Math.max(...plan.layers.map(({ buffers }) => buffers[`${buffer}Bytes`])));
    expect(peak).toBeLessThanOrEqual(hardware[`${buffer}BufferBytes`]);
  }
  return result;
}

describe("tiled outputs equal untiled ones, and counts equal predictions", () => {
  it("on random layers, hardware, partitions and schedules", () => {
    const data = fc.record({ type: fc.constantFrom("int8", "int16"), batches: between(1, 2), seed: fc.nat(1000) });
    const tiles = fc.constantFrom(undefined, { channels: 1 }, { rows: 1 }, { columns: 1 });
    const property = fc.property(
      smallLayers,
      smallHardware,
      forcedChoices,
      tiles,
      data,
      ({ layer, same }, hardware, forced, tile, drawn) => {
        const { bytes, inputs } = modelOf(layer, { ...drawn, same });
        const { plan } = expectExact(bytes, inputs, untiled(bytes, inputs), hardware, { ...forced, tile });
        expect(plan.layers[0]).toMatchObject(
          drawn.type === "int8" ? { dataBits: 8, sumBits: 32 } : { dataBits: 16, sumBits: 64 },
        );
        expect(plan.layers[0].partition).toBe(forced.partition ?? plan.layers[0].partition);
      },
    );
    fc.assert(property, { numRuns: 120 });
  });

  const operators = modelNames(OPERATOR_MODELS).filter((name) =>
    /^(conv_2d|depthwise_conv_2d|fully_connected)_i/.test(name),
  );
  it.each(operators.filter((name) => !name.endsWith("input_weights")))("on %s, in both roundings", (name) => {
    const { bytes, inputs, expected } = readFirstCase(OPERATOR_MODELS, name);
    for (const rounding of ROUNDINGS)
      expectExact(bytes, inputs, expected[rounding], withBuffers(200), {}, instances[rounding]);
  });

  it("where weights arrive at run time, which leaves the layer to the host", () => {
    const { bytes, inputs, expected } = readFirstCase(OPERATOR_MODELS, "fully_connected_i8_input_weights");
    const host = [{ op: 0, type: "FULLY_CONNECTED" }];
    expect(runOnNpu(nn, bytes, inputs, NMP)).toMatchObject({ outputs: expected.double, host, counted: { bytes: 0 } });
  });

  describe.skipIf(!OUTSIDE_MODELS)("on the public models (skipped unless XANN_MODELS is set)", () => {
    const names =
      "kws vww resnet8 resnet_large anomaly wakeword mobilenet_v2 person_detect micro_speech hello_world_int8";
    it.each([...names.split(" "), "seanet/conv14"])("%s", (name) => {
      const { bytes, inputs, expected } = readFirstCase(OUTSIDE_MODELS, name);
      for (const hardware of [NMP, withBuffers(name === "mobilenet_v2" ? 768 : 320)])
        expectExact(bytes, inputs, expected.double, hardware);
    });
  });
});

it("one corrupted byte in any buffer changes the output", () => {
  // 16-bit outputs are fine enough that rounding hides none of these changes.
  const { bytes, inputs } = modelOf(layerOf(4, 6, 8, 1), { type: "int16" });
  const expected = untiled(bytes, inputs);
  const hardware = { ...withBuffers(128), tles: 1, tltsPerTle: 1 };
  const options = { tile: { channels: 3 }, schedule: "OS" };
  const { tiles } = expectExact(bytes, inputs, expected, hardware, options).counted;
  const property = fc.property(
    fc.constantFrom("input", "weights", "sums"),
    fc.nat(tiles / 2 - 1),
    fc.nat(),
    (buffer, pair, position) => {
      let seen = 0;
      const onTile = (tile) => {
        const width = buffer === "sums" ? 8 : 2;
        // The second slice of channels, which has sums; the second byte of an element.
        if (seen++ === 2 * pair + 1) tile[buffer][width * (position % (tile[buffer].length / width)) + 1] ^= 0x10;
      };
      expect(runOnNpu(nn, bytes, inputs, hardware, { ...options, onTile }).outputs).not.toEqual(expected);
    },
  );
  fc.assert(property, { numRuns: 60 });
});

describe("a whole network", () => {
  const bytes = buildNetwork();
  const inputs = [randomBytes(FRAME_SAMPLES, 1)];

  it("says what runs on the host, and how far it has come", () => {
    const calls: number[][] = [];
    const onProgress = (done, total) => calls.push([done, total]);
    const { host, plan, counted } = expectExact(bytes, inputs, untiled(bytes, inputs), NMP, { onProgress });
    const types = withModel(bytes, (model) => model.trace(inputs)).map(({ op, type }) => ({ op, type }));
    const isLayer = ({ type }) => /CONV|FULLY/.test(type);
    expect(host).toEqual(types.filter((operator) => !isLayer(operator)));
    expect(plan.layers.map(({ name }) => name)).toEqual(types.filter(isLayer).map(({ op, type }) => `${op}:${type}`));
    expect(calls.at(-1)).toEqual([counted.tiles, counted.tiles]);
  });

  it.each([
    ["NO_PLAN", () => runOnNpu(nn, bytes, inputs, withBuffers(2))],
    ["INVALID_ARGUMENT", () => runOnNpu(nn, bytes, [new Int8Array(1)], NMP)],
    ["INVALID_ARGUMENT", () => runOnNpu(nn, bytes, inputs, NMP, { edges: "full" })],
    ["INVALID_MODEL", () => runOnNpu(nn, bytes.subarray(0, 100), inputs, NMP)],
    ["UNSUPPORTED_MODEL", () => runOnNpu(nn, readFirstCase(OPERATOR_MODELS, "fully_connected_f32").bytes, inputs, NMP)],
    [
      "LIMIT_EXCEEDED",
      () => runOnNpu(nn, modelOf(layerOf(128, 64, 64, 1)).bytes, inputs, { ...withBuffers(4), inputBufferBytes: 1 }),
    ],
  ])("fails with %s, and leaks nothing", (code, run) => {
    const before = nn.heapBytes;
    expect([thrownBy(run).code, nn.heapBytes]).toEqual([code, before]);
  });
});
