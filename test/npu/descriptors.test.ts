import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { XannError } from "xann";
import { decodeDescriptor, encodeDescriptor } from "xann/npu";
import { thrownBy } from "../model/builders.js";
import { PAD, linear, setUp } from "./dma-support.js";

const asNumber = (bytes: Uint8Array) => bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
const BLANK = { source: 0, destination: 0, valid: false, last: false };

describe("the first word", () => {
  it.each([
    ["source", 2n ** 64n - 1n, 63, 0],
    ["destination", 2n ** 64n - 1n, 127, 64],
    ["beats", 2 ** 32 - 1, 159, 128],
    ["next", 2 ** 32 - 1, 191, 160],
    ["valid", true, 192, 192],
    ["interrupt", true, 193, 193],
    ["last", true, 194, 194],
    ["error", true, 195, 195],
    ["channel", 15, 199, 196],
    ["priority", 255, 207, 200],
  ])("holds %s in its bits", (field, value, high, low) => {
    const bytes = encodeDescriptor({ ...BLANK, [field]: value });
    expect(bytes.length).toBe(32);
    expect(asNumber(bytes)).toBe((1n << BigInt(high + 1)) - (1n << BigInt(low)));
    expect(decodeDescriptor(bytes)[field]).toBe(value);
  });

  it("survives a round trip", () => {
    const address = fc.oneof(fc.maxSafeNat(), fc.bigInt(2n ** 53n, 2n ** 64n - 1n));
    const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
    const flags = { valid: fc.boolean(), interrupt: fc.boolean(), last: fc.boolean(), error: fc.boolean() };
    const fields = {
      source: address,
      destination: address,
      beats: word,
      next: word,
      channel: fc.nat(15),
      priority: fc.nat(255),
    };
    fc.assert(
      fc.property(fc.record({ ...fields, ...flags }), (descriptor) => {
        expect(decodeDescriptor(encodeDescriptor(descriptor))).toEqual({ ...descriptor });
      }),
    );
  });
});

describe("extensions", () => {
  const EXTENSIONS = [
    { mode: "strided", rowBytes: 2560, rows: 480, sourceRowStride: -7680, destinationPlaneStride: 2 ** 31 - 1 },
    { mode: "burst", size: 4, sourceBurst: "WRAP", destinationBurst: "FIXED" },
    { mode: "ring", bytes: 3840, destinationRingBytes: 15360, destinationOffset: 11520 },
    { mode: "list", direction: "scatter", list: 2 ** 40, fragments: 65535 },
    {
      mode: "csr",
      direction: "gather",
      rowPointers: 4,
      columnIndices: 8,
      rows: 3,
      columns: 3,
      rowStride: 3,
      elementBytes: 1,
    },
    {
      mode: "tensor",
      walk: "pool",
      dataType: "float32",
      width: 65535,
      lineStride: 2 ** 32 - 32,
      padBottom: 255,
      poolType: "min",
    },
  ] as const;

  it.each(EXTENSIONS)("$mode fits a second word", (extension) => {
    const bytes = encodeDescriptor({ ...BLANK, extension });
    expect([bytes.length, bytes[26]]).toEqual([64, EXTENSIONS.indexOf(extension) + 1]);
    expect(decodeDescriptor(bytes).extension).toMatchObject(extension);
  });

  it("gives each loop and axis a further word", () => {
    const loops = [
      { count: 3, sourceStride: -8 },
      { count: 2, axis: 0, step: 5 },
    ];
    const extension = {
      mode: "loops",
      elementBytes: 2,
      fill: -128,
      scale: 0.25,
      loops,
      axes: [{ size: 9, stride: 2, start: -1 }],
    } as const;
    const bytes = encodeDescriptor({ ...BLANK, extension });
    expect(bytes.length).toBe(5 * 32);
    expect(decodeDescriptor(bytes).extension).toMatchObject(extension);
    expect(thrownBy(() => decodeDescriptor(bytes.subarray(0, 150)))).toMatchObject({ field: "axes" });
  });
});

describe("a bad descriptor", () => {
  const good = linear(0, PAD, 64);
  const loops = (fields) => ({
    source: 0,
    destination: PAD,
    extension: { mode: "loops", elementBytes: 1, loops: [], ...fields },
  });
  const burst = (source, beats, fields) => ({
    source,
    destination: PAD,
    beats,
    extension: { mode: "burst", size: 4, ...fields },
  });
  const tensor = (source, fields) => ({
    source,
    destination: PAD,
    extension: { mode: "tensor", walk: "convolution", dataType: "int8", width: 4, ...fields },
  });

  it.each([
    ["source", "aligned to 64", { source: 0x1010, destination: PAD, beats: 1 }],
    ["destination", "aligned to 64", { source: 0, destination: PAD + 4, beats: 1 }],
    ["source", "out of range of DRAM", linear(0x3fff, PAD, 2)],
    ["source", "out of range", { source: 2n ** 63n, destination: PAD, beats: 1 }],
    ["destination", "out of range of pad", linear(0, PAD + 1, 0x4000)],
    ["source", "out of range", loops({ loops: [{ count: 2, sourceStride: -1 }] })],
    ["destination", "out of range", loops({ copies: 2, copyStride: 0x4000 })],
    ["next", "aligned to 32", { ...good, next: 8 }],
    ["next", "in the table", { ...good, next: 4096 }],
    ["next", "endless", { ...good, next: 0 }],
    ["valid", "true", { ...good, valid: false }],
    ["error", "false", { ...good, error: true }],
    ["channel", "first descriptor", { ...good, channel: 3 }],
    ["priority", "0 to 255", { ...good, priority: 256 }],
    ["length", "not one of the fields", { ...good, length: 4 }],
    ["mode", "one of", { ...good, extension: { mode: "2d" } }],
    ["descriptor", "an object", null],
    ["beats", "2, 4, 8 or 16", burst(0, 3, { sourceBurst: "WRAP" })],
    ["beats", "1 to 16", burst(0, 17, { sourceBurst: "FIXED" })],
    ["beats", "1 to 256", burst(0, 257, { size: 0 })],
    ["source", "aligned to 16", burst(8, 4, { sourceBurst: "WRAP" })],
    ["source", "4 KB", burst(0xff0, 2, {})],
    ["size", "at most 6", burst(0, 1, { size: 7 })],
    ["source", "aligned to 32", tensor(16, {})],
    ["lineStride", "aligned to 32", tensor(0, { lineStride: 26 })],
    ["surfaceStride", "aligned to 32", tensor(0, { surfaceStride: 48 })],
    ["strideX", "at least 1", tensor(0, { strideX: 0 })],
    ["kernelWidth", "fit", tensor(0, { kernelWidth: 5 })],
    [
      "sourceOffset",
      "below 8",
      { ...good, extension: { mode: "ring", bytes: 4, sourceRingBytes: 8, sourceOffset: 8 } },
    ],
    ["source", "out of range", { ...good, extension: { mode: "list", direction: "gather", list: 0, fragments: 1 } }],
    ["loops[0].count", "integer", loops({ loops: [{ count: 1.5 }] })],
    ["loops[0].axis", "axes", loops({ loops: [{ count: 2, step: 1 }] })],
    ["extension", "may move", loops({ loops: [{ count: 2 ** 31 }, { count: 2 ** 31 }] })],
  ])("is reported with its index and its field %s (%s), and nothing moves", (field, words, descriptor) => {
    const error = setUp().refusal([good, good, descriptor]);
    expect(error).toMatchObject({ index: 2, field, message: expect.stringContaining(`descriptor 2: ${field} `) });
    expect(error.message).toContain(words);
  });

  it("gets its error flag", () => {
    const table = Uint8Array.from([
      ...encodeDescriptor({ ...good, next: 64 }),
      ...encodeDescriptor(linear(0, PAD, 0x4001)),
    ]);
    setUp().refusal(table);
    expect([0, 64].map((offset) => decodeDescriptor(table, offset).error)).toEqual([false, true]);
  });

  it("is refused with a XannError, whichever byte is damaged", () => {
    const sound = encodeDescriptor(
      loops({ loops: [{ count: 3, step: 1, destinationStride: 1 }], axes: [{ size: 2, stride: 1 }] }),
    );
    const { engine } = setUp(64, 64);
    const refused = [...sound.keys()].filter((at) => {
      try {
        return !engine.submit(sound.with(at, sound[at] ^ 0xff));
      } catch (error) {
        return expect(error).toBeInstanceOf(XannError) ?? true;
      }
    });
    expect(refused).toEqual(expect.arrayContaining([7, 15, 24, 26, 62, 63]));
  });
});
