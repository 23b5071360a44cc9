import fc from "fast-check";
import { NMP, type Hardware, type Layer } from "xann/npu";
import { between } from "../support/arbitraries.js";

/** A square convolution without padding, after `changes`. */
export function layerOf(
  size: number,
  inputChannels: number,
  outputChannels: number,
  kernel: number,
  changes = {},
): Layer {
  const output = size - kernel + 1;
  return {
    ...{ name: "conv", inputHeight: size, inputWidth: size, inputChannels, outputChannels, groups: 1 },
    ...{ kernelHeight: kernel, kernelWidth: kernel, strideY: 1, strideX: 1, padTop: 0, padLeft: 0 },
    ...{ outputHeight: output, outputWidth: output, ...changes },
  };
}

export function withBuffers(bytes: number): Hardware {
  return { ...NMP, inputBufferBytes: bytes, weightBufferBytes: bytes, outputBufferBytes: bytes };
}

/** One axis, with TFLite's SAME or VALID padding. */
function axis(same: boolean) {
  return fc
    .record({ extra: between(0, 8), taps: between(1, 3), step: between(1, 3), dilation: between(1, 2) })
    .map((drawn) => {
      const span = (drawn.taps - 1) * drawn.dilation + 1;
      const inputs = drawn.extra + (same ? 1 : span);
      const outputs = Math.ceil((drawn.extra + 1) / drawn.step);
      return { ...drawn, inputs, outputs, padding: Math.max(0, (outputs - 1) * drawn.step + span - inputs) >> 1 };
    });
}

/** Groups, then the channels and the filters of each: standard, depthwise, with a multiplier, and grouped. */
const grouping = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(fc.constant(1), between(1, 12), between(1, 24)) },
  { weight: 1, arbitrary: fc.tuple(between(2, 20), fc.constant(1), fc.constant(1)) },
  { weight: 2, arbitrary: fc.tuple(between(2, 4), between(1, 4), between(1, 6)) },
);

export const smallLayers = fc.boolean().chain((same) =>
  fc.tuple(axis(same), axis(same), grouping).map(([rows, columns, [groups, channels, filters]]) => ({
    same,
    layer: {
      ...{ name: "random", groups, inputChannels: groups * channels, outputChannels: groups * filters },
      ...{ inputHeight: rows.inputs, outputHeight: rows.outputs, kernelHeight: rows.taps },
      ...{ strideY: rows.step, dilationY: rows.dilation, padTop: rows.padding },
      ...{ inputWidth: columns.inputs, outputWidth: columns.outputs, kernelWidth: columns.taps },
      ...{ strideX: columns.step, dilationX: columns.dilation, padLeft: columns.padding },
    } as Layer,
  })),
);

/** Each holds the smallest tile of any of `smallLayers`. */
export const smallHardware: fc.Arbitrary<Hardware> = fc.record({
  tles: fc.constantFrom(1, 2, 3, 4, 6),
  tltsPerTle: between(1, 5),
  inputBufferBytes: between(50, 500),
  weightBufferBytes: between(18, 400),
  outputBufferBytes: between(8, 400),
  dataBits: fc.constantFrom(8, 16),
  sumBits: fc.constantFrom(16, 32, 64),
  clockGHz: fc.constantFrom(0.2, 1),
  macsPerCycle: fc.constantFrom(1, 3, 8),
  bandwidthGBps: fc.constantFrom(1, 17),
  casNs: fc.constantFrom(0, 14, 50),
  burstBytes: fc.constantFrom(8, 24, 128),
  multicast: fc.boolean(),
});

export const forcedChoices = fc.record(
  { partition: fc.constantFrom("KS", "KS&OFM", "OFM"), schedule: fc.constantFrom("IS", "OS", "WS") },
  { requiredKeys: [] },
);
