import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NETWORKS, NMP, planNetwork } from "xann/npu";
import { thrownBy } from "../model/builders.js";
import { forcedChoices, layerOf, smallHardware, smallLayers, withBuffers } from "./arbitraries.js";
import { exhaustiveTime } from "./exhaustive.js";

const UNICAST = { ...NMP, multicast: false };
const planOne = (layer, hardware, options?) => planNetwork([layer], hardware, options).layers[0];
const burstsEach = ({ bursts, transfers }) => bursts / transfers;

describe("the paper's figures", () => {
  const layer5 = NETWORKS["inception-v3"][4];

  it.each([
    [128, 16, 1024],
    [128, 32, 512],
    [64, 64, 256],
  ])("Figure 1: tiles of %ix%i load in %i bursts", (rows, columns, bursts) => {
    const options = { edges: "full", tile: { rows, columns } };
    expect(planOne(layerOf(128, 1, 1, 1), { ...NMP, tles: 1 }, options).traffic.input.bursts).toBe(bursts);
  });

  it.each([
    ["burst", [14, 4, 73], 70, 7609.3],
    ["volume", [16, 11, 20], 176, 9196.8],
  ])("InceptionV3's fifth layer by %s is %j", (cost, [channels, inputRows, inputColumns], bursts, timeUs) => {
    const plan = planOne(layer5, UNICAST, { edges: "full", cost });
    expect(plan).toMatchObject({
      partition: "OFM",
      schedule: "IS",
      tile: { channels, inputRows, inputColumns, filters: 24 },
    });
    expect(burstsEach(plan.traffic.input)).toBe(bursts);
    expect(plan.timeUs).toBeCloseTo(timeUs, 1);
  });

  it("multicast chooses another tile for that layer", () => {
    const tile = { channels: 4, inputRows: 14, inputColumns: 73, filters: 4 };
    expect(planOne(layer5, NMP, { edges: "full" })).toMatchObject({
      partition: "KS&OFM",
      schedule: "WS",
      tile,
      timeUs: expect.closeTo(4187.6, 1),
    });
  });

  it("real edges move less of it", () => {
    const options = { partition: "OFM", schedule: "IS", tile: { channels: 14, rows: 2, columns: 71 } };
    expect(planOne(layer5, NMP, options).traffic).toMatchObject({
      input: { bytes: 1_670_240, bursts: 14_320 },
      weights: { bytes: 9_953_280, bursts: 82_944 },
      output: { bytes: 1_935_744, bursts: 20_544 },
    });
    expect(planOne(layer5, UNICAST, options).traffic.input.bytes).toBe(8 * 1_670_240);
  });

  it.each([
    ["inception-v3", 5_711_168_096, 109417.2, 48055.5, 49171.8],
    ["lenet-5", 405_600, 36.3, 25.8, 25.8],
    ["mobilenet-v2", 299_494_272, 17082.9, 7381.4, 7516.5],
    ["resnet-50", 3_855_925_248, 79974.5, 40058.2, 41461.5],
    ["squeezenet-1.0", 818_924_576, 16796.0, 7321.7, 7495.6],
    ["yolov2-tiny", 3_485_520_896, 34623.2, 23771.8, 24481.1],
  ])("%s takes its known times", (name, macs, ...times) => {
    const plans = [UNICAST, NMP, { ...NMP, sumBits: 32 }].map((hardware) =>
      planNetwork(NETWORKS[name], hardware, { edges: "full" }),
    );
    expect(plans).toMatchObject(times.map((time) => ({ macs, timeUs: expect.closeTo(time, 1) })));
  });
});

describe("the search", () => {
  it.each(["real", "full"])("finds what an exhaustive one finds, with %s edges", (edges) => {
    const costs = fc.constantFrom("burst", "volume");
    const property = fc.property(
      smallLayers,
      smallHardware,
      forcedChoices,
      costs,
      ({ layer }, hardware, forced, cost) => {
        fc.pre(
          edges === "real" ||
            layer.groups === 1 ||
            (layer.groups === layer.inputChannels && layer.groups === layer.outputChannels),
        );
        const options = { ...forced, cost, edges };
        const plan = planOne(layer, hardware, options);
        const chosenBy = plan.timeUs - (cost === "volume" ? plan.casUs : 0);
        expect(chosenBy / exhaustiveTime(layer, hardware, options)).toBeCloseTo(1, 9);
        expect(planOne(layer, hardware, options)).toEqual(plan);
      },
    );
    fc.assert(property, { numRuns: 120 });
  });

  it("finds a tile that does not cut the channels evenly", () => {
    const plan = planOne(layerOf(5, 163, 353, 3), NMP, { edges: "full" });
    expect([plan.tile.channels, plan.timeUs]).toEqual([42, expect.closeTo(218.7, 1)]);
  });

  it("stays close to the best where it does not try every size", () => {
    const dense = layerOf(1, 3001, 50, 1);
    const hardware = { ...withBuffers(5000), tles: 1, tltsPerTle: 25 };
    expect(
      planOne(dense, hardware, { schedule: "OS" }).timeUs / exhaustiveTime(dense, hardware, { schedule: "OS" }),
    ).toBeLessThan(1.02);
  });

  it("falls back to OS where a fixed schedule cannot fit", () => {
    expect(planOne(layerOf(7, 512, 512, 3), NMP, { schedule: "WS" }).schedule).toBe("OS");
  });
});

describe("a plan", () => {
  it("explains itself", () => {
    for (const layer of planNetwork(NETWORKS["squeezenet-1.0"], NMP).layers) {
      const { tile, runnerUp } = layer;
      expect(layer.computeUs + layer.transferUs + layer.casUs).toBeCloseTo(layer.timeUs, 6);
      expect([layer.transferUs, layer.casUs]).toEqual([
        expect.closeTo(layer.bytes / 17_000, 6),
        expect.closeTo(layer.bursts * 0.014, 6),
      ]);
      expect(layer.buffers.inputBytes).toBe(2 * tile.channels * tile.inputRows * tile.inputColumns);
      expect(Math.max(...Object.values(layer.buffers))).toBeLessThanOrEqual(8192);
      expect(runnerUp.timeUs).toBeGreaterThanOrEqual(layer.timeUs * (1 - 1e-12));
      expect([runnerUp.partition, runnerUp.schedule]).not.toEqual([layer.partition, layer.schedule]);
    }
  });

  it.each([
    ["inputBufferBytes", 40, "50 bytes of the input buffer", "10 bytes are missing"],
    ["weightBufferBytes", 20, "50 bytes of the weight buffer", "30 bytes are missing"],
    ["outputBufferBytes", 1, "2 bytes of the output buffer", "1 byte is missing"],
  ])("that does not exist names the layer, %s and the missing bytes", (field, bytes, needs, missing) => {
    const error = thrownBy(() => planNetwork(NETWORKS["lenet-5"], { ...NMP, [field]: bytes }));
    expect(error).toMatchObject({
      code: "NO_PLAN",
      message: expect.stringMatching(`^layer "c1" .*${needs}.*${missing}$`),
    });
  });
});

it.each([
  [{ groups: 3 }, {}, {}, 'layer "conv": groups is 3, but must divide'],
  [{ outputHeight: 99 }, {}, {}, "outputHeight is 99, but must be at most 8"],
  [{ strideX: undefined }, {}, {}, "strideX is missing"],
  [{ kernelHieght: 3 }, {}, {}, "did you mean kernelHeight?"],
  [{ inputChannels: 2 ** 22, outputChannels: 2 ** 22 }, {}, {}, "MACs, and the limit is"],
  [{}, { tles: 0 }, {}, "tles is 0"],
  [{}, { clockGHz: NaN }, {}, "clockGHz is NaN"],
  [{}, { sumBits: 8 }, {}, "sumBits is 8, but must be at least dataBits"],
  [{}, { multicast: "yes" }, {}, 'multicast is "yes"'],
  [{}, {}, { schedule: "RS" }, 'schedule is "RS"'],
  [{}, {}, { tile: { filters: 2 } }, 'no field "filters"'],
])("refuses a bad layer, machine or option: %#", (layer, hardware, options, message) => {
  expect(thrownBy(() => planOne(layerOf(8, 4, 4, 3, layer), { ...NMP, ...hardware }, options)).message).toContain(
    message,
  );
});
