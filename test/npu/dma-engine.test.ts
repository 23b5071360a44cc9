import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DmaEngine, decodeDescriptor } from "xann/npu";
import { PAD, enumerate, expectArrived, linear, setUp } from "./dma-support.js";

describe("AXI bursts", () => {
  it.each([
    ["INCR", 0x1000, 6, [0x1000, 0x1040, 0x1080]],
    ["WRAP", 0x1020, 4, [0x1020, 0x1030, 0x1000, 0x1010]],
    ["FIXED", 0x1004, 2, [0x1004, 0x1004, 0x1004]],
  ])("%s reads its beats in order", (type, source, size, addresses) => {
    const { dram, pad, run, bursts } = setUp();
    run({ source, destination: PAD, beats: addresses.length, extension: { mode: "burst", size, sourceBurst: type } });
    expectArrived(
      pad,
      addresses.flatMap((address) => [...dram.subarray(address, address + 2 ** size)]),
    );
    expect(bursts()).toMatchObject([{ direction: "read", type, address: source, beats: addresses.length }]);
  });

  it("FIXED leaves the last beat in a port", () => {
    const { dram, pad, run } = setUp();
    run({ source: 0, destination: PAD, beats: 4, extension: { mode: "burst", size: 2, destinationBurst: "FIXED" } });
    expectArrived(pad, dram.subarray(12, 16));
  });

  it.each([
    [0x1010, 200, [48, 128, 24], 4, "0xffffffffffff0000", "0xffffff"],
    [0x1040, 200, [0, 192, 8], 4, "0xffffffffffffffff", "0xff"],
    [0x1010, 20, [20, 0, 0], 1, "0xfffff0000", "0xfffff0000"],
    [0x1010, 64, [48, 0, 16], 2, "0xffffffffffff0000", "0xffff"],
  ])("from %i, %i bytes have the phases %j", (source, bytes, phases, beats, firstStrobe, lastStrobe) => {
    const { dram, pad, run, bursts, engine } = setUp();
    run(linear(source, PAD, bytes));
    expectArrived(pad, dram.subarray(source, source + bytes));
    expect(bursts()).toMatchObject([{ phases, beats, firstStrobe, lastStrobe }]);
    expect(engine.counters).toMatchObject({ bytes, beats, axiBursts: 1, descriptors: 1, cycles: 2 + 14 + beats });
  });

  it("split at 4 KB, and at 256 beats", () => {
    const wide = setUp();
    wide.run(linear(0xf80, PAD, 10_000));
    expect(wide.bursts().map(({ bytes }) => bytes)).toEqual([128, 4096, 4096, 1680]);
    expect(wide.engine.counters).toMatchObject({ bursts: 79, axiBursts: 4, beats: 157 });
    const narrow = setUp(0x4000, 0x4000, { beatBytes: 4 });
    narrow.run(linear(2, PAD, 2000));
    expect(narrow.bursts().map(({ beats }) => beats)).toEqual([256, 245]);
  });

  it("write exactly the bytes asked for, within the rules", () => {
    const property = fc.property(
      fc.nat(5000),
      fc.integer({ min: 1, max: 6000 }),
      fc.constantFrom(1, 8, 64, 128),
      (to, length, beatBytes) => {
        const { dram, pad, run, bursts } = setUp(11_000, 6000, { beatBytes });
        const expected = Buffer.from(dram).fill(7, to, to + length);
        pad.fill(7);
        run(linear(PAD, to, length));
        expect(expected.equals(dram)).toBe(true);
        let next = to;
        for (const { address, bytes, beats, direction } of bursts()) {
          expect([direction, address, address >> 12, beats <= 256]).toEqual([
            "write",
            next,
            (address + bytes - 1) >> 12,
            true,
          ]);
          next += bytes;
        }
        expect(next).toBe(to + length);
      },
    );
    fc.assert(property, { numRuns: 30 });
  });
});

describe("transfers", () => {
  it("copy whole beats without an extension", () => {
    const { dram, pad, run } = setUp();
    run({ source: 0x1000, destination: PAD, beats: 4 });
    expectArrived(pad, dram.subarray(0x1000, 0x1100));
  });

  it("cut 640x480 out of a 1920x1080 frame", () => {
    const { dram, pad, run, engine } = setUp(1920 * 1080 * 4, 640 * 480 * 4, { trace: false });
    const source = (100 * 1920 + 200) * 4;
    const extension = { mode: "strided", rowBytes: 2560, rows: 480, sourceRowStride: 7680, destinationRowStride: 2560 };
    run({ source, destination: PAD, extension });
    const rows = Array.from({ length: 480 }, (_, row) => dram.subarray(source + row * 7680).subarray(0, 2560));
    expect(Buffer.concat(rows).equals(pad)).toBe(true);
    expect([engine.counters.bursts, engine.trace]).toEqual([480 * 20, []]);
  });

  it("cut 64x64x64 out of 512x512x256", () => {
    const { dram, pad, run } = setUp(512 * 512 * 256, 64 ** 3, { trace: false });
    const source = 192 * 262_144 + 448 * 512 + 448;
    const strides = {
      sourceRowStride: 512,
      sourcePlaneStride: 262_144,
      destinationRowStride: 64,
      destinationPlaneStride: 4096,
    };
    run({ source, destination: PAD, extension: { mode: "strided", rowBytes: 64, rows: 64, planes: 64, ...strides } });
    const rows = enumerate([64, 64], (z, y) => source + z * 262_144 + y * 512).map((at) => dram.subarray(at, at + 64));
    expect(Buffer.concat(rows).equals(pad)).toBe(true);
  });

  it.each([
    [128, 16, 1024],
    [128, 32, 512],
    [64, 64, 256],
  ])("load the TSO paper's plane in tiles of %ix%i in %i bursts", (rows, columns, bursts) => {
    const { run, engine } = setUp(128 * 256);
    const corners = enumerate([128 / rows, 128 / columns], (y, x) => 256 * y * rows + 2 * x * columns);
    const extension = {
      mode: "strided",
      rowBytes: 2 * columns,
      rows,
      sourceRowStride: 256,
      destinationRowStride: 2 * columns,
    };
    run(corners.map((source) => ({ source, destination: PAD, extension })));
    expect(engine.counters).toMatchObject({ bytes: 128 * 256, bursts });
  });

  describe("of a packet's four fragments", () => {
    const FRAGMENTS = [
      [0x3001, 14],
      [0x500, 20],
      [0x2222, 20],
      [0x1000, 1460],
    ];
    const packetIn = (memory) =>
      FRAGMENTS.flatMap(([address, bytes]) => [...memory.subarray(address, address + bytes)]);

    it("gather by a chain", () => {
      const { dram, pad, run, engine } = setUp();
      const offsets = [0, 14, 34, 54];
      run(FRAGMENTS.map(([address, bytes], i) => linear(address, PAD + offsets[i], bytes)));
      expectArrived(pad, packetIn(dram));
      expect(engine.counters.bytes).toBe(1514);
    });

    it("gather and scatter by a list", () => {
      const { dram, pad, run } = setUp();
      new Uint32Array(dram.buffer).set(FRAGMENTS.flatMap(([address, bytes]) => [address, 0, bytes, 0]));
      const list = { mode: "list", list: 0, fragments: 4 };
      run({ source: 0, destination: PAD, extension: { ...list, direction: "gather" } });
      expectArrived(pad, packetIn(dram));
      pad.fill(0);
      run({ source: 0x100, destination: PAD, extension: { ...list, direction: "scatter" } });
      expect(packetIn(pad)).toEqual([...dram.subarray(0x100, 0x100 + 1514)]);
    });
  });

  it("wrap in a ring that is no power of two", () => {
    const { dram, pad, run } = setUp();
    const ring = { mode: "ring", bytes: 2 * 3840 };
    run({
      source: 0,
      destination: PAD,
      extension: { ...ring, destinationRingBytes: 15_360, destinationOffset: 3 * 3840 },
    });
    expectArrived(pad, [...dram.subarray(3840, 7680), ...new Uint8Array(7680), ...dram.subarray(0, 3840)]);
    run({ source: PAD, destination: 8000, extension: { ...ring, sourceRingBytes: 15_360, sourceOffset: 3 * 3840 } });
    expectArrived(dram.subarray(8000, 8000 + 7680), dram.subarray(0, 7680));
  });

  it("ping-pong between two buffers that the host refills", () => {
    const received: number[] = [];
    const onInterrupt = ({ index }) => {
      received.push(pad[0]);
      dram[64 * index] += 2;
    };
    const { dram, pad, run } = setUp(128, 64, { onInterrupt });
    [dram[0], dram[64]] = [1, 2];
    const buffer = { destination: PAD, beats: 1, interrupt: true };
    run(
      [
        { ...buffer, source: 0 },
        { ...buffer, source: 64, next: 0 },
      ],
      3,
    );
    expect(received).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it("multicast one read to several places", () => {
    const { dram, pad, run, engine } = setUp();
    run({
      source: 5,
      destination: PAD,
      extension: { mode: "loops", elementBytes: 3, loops: [], copies: 3, copyStride: 4 },
    });
    expectArrived(
      pad,
      enumerate([3, 4], (_, i) => (i < 3 ? dram[5 + i] : 0)),
    );
    expect([engine.counters.bytes, engine.peakBytes("pad")]).toEqual([3, 11]);
  });
});

describe("channels", () => {
  it("go by priority, and equals take turns", () => {
    const { engine } = setUp();
    for (const [channel, priority] of [
      [0, 1],
      [7, 1],
      [15, 9],
    ]) {
      engine.submit([linear(0, PAD, 8, { channel, priority }), linear(0, PAD, 8, { priority })]);
    }
    engine.run();
    expect(engine.trace.map(({ channel }) => channel)).toEqual([15, 15, 0, 7, 0, 7]);
    expect(JSON.parse(JSON.stringify(engine.trace))).toEqual(engine.trace);
  });

  it("mark each descriptor as it completes", () => {
    const { engine } = setUp();
    const table = engine.submit([linear(0, PAD, 8), linear(8, PAD, 8)]);
    const pending = () => [0, 64].map((offset) => decodeDescriptor(table, offset).valid);
    expect([pending(), engine.step(), pending(), engine.step(), pending(), engine.step()]).toEqual([
      [true, true],
      true,
      [false, true],
      true,
      [false, false],
      false,
    ]);
  });
});

it.each([
  [{ dram: [] }, "dram is"],
  [{ dram: new Uint8Array(8), beatbytes: 4 }, "did you mean beatBytes?"],
  [{ dram: new Uint8Array(8), scratchpads: [{ name: "low", address: 4, bytes: new Uint8Array(1) }] }, "beyond DRAM"],
])("refuses bad options: %#", (options, message) => {
  expect(() => new DmaEngine(options)).toThrow(message);
});
