import { crc32, deflateSync } from "node:zlib";
import fc from "fast-check";
import { encode as encodeJpeg } from "jpeg-js";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { XannError } from "xann";
import { resize } from "../../src/cli/fit/resize.js";
import { decodeData } from "../../src/cli/formats/decode.js";
import { encodeNpy } from "../../src/cli/formats/npy.js";
import { decodePng } from "../../src/cli/png.js";
import { bytesOf } from "../../src/runtime/arrays.js";
import { feed, fixture, xxd } from "./support.js";

function chunk(name: string, data: Uint8Array) {
  return Buffer.concat([Buffer.from(name), bytesOf(Uint32Array.of(data.length)), data, Buffer.alloc(data.length % 2)]);
}

function wav(
  data: Uint8Array,
  { code = 1, bits = 16, channels = 1, extensible = false, before = [] as Buffer[] } = {},
) {
  const format = [extensible ? 0xfffe : code, channels, 8000, 0, 0, 0, (channels * bits) / 8, bits];
  if (extensible) format.push(22, bits, 0, 0, code, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b);
  const chunks = [chunk("fmt ", bytesOf(Uint16Array.from(format))), ...before, chunk("data", data)];
  return chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));
}

function png(width: number, height: number, rgb: number[]) {
  const data = Buffer.from(rgb.flatMap((value, index) => (index % 3 === 2 ? [value, 255] : [value])));
  return PNG.sync.write(Object.assign(new PNG({ width, height }), { data }));
}

describe("real or quantized", () => {
  // Its real range is -12.8 to 12.7.
  const tensor = { type: "int8", shape: [1, 2], scale: 0.1 } as const;

  test.each<[string, number[], ...string[]]>([
    ["0.5 -2", [5, -20]],
    ["1.0 -2.0", [10, -20]],
    ["100 -90", [100, -90]],
    ["1 -2", [10, -20], "--values", "real"],
    ["1 -2", [1, -2], "--values", "quantized"],
  ])("reads %s", async (text, expected, ...flags) => {
    expect((await feed(tensor, "in.txt", text, ...flags)).values).toEqual(expected);
  });

  test.each<[string, RegExp, ...string[]]>([
    ["1 -2", /--values real or --values quantized/],
    ["200 255", /fit neither int8 nor the input's range, -12.8 to 12.7/],
    ["0.5 1", /value 1 is 0.5, but int8 takes whole numbers/, "--values", "quantized"],
    ["0.5,nan", /value 2 is NaN/],
  ])("refuses %s", async (text, message, ...flags) => {
    expect((await feed(tensor, "in.txt", text, ...flags)).error).toMatch(message);
  });

  test("warns of clipping", async () => {
    const stderr = expect.stringContaining("clipped 1 of 2 values");
    expect(await feed(tensor, "in.txt", "0.5 20")).toMatchObject({ values: [5, 127], stderr });
  });

  test("does not take raw floats for four times as many frames", async () => {
    const floats = bytesOf(Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8));
    expect((await feed(tensor, "in.bin", floats)).error).toMatch(/--raw-type float32/);
    expect((await feed(tensor, "in.bin", floats, "--raw-type", "float32")).values).toEqual([
      10, 20, 30, 40, 50, 60, 70, 80,
    ]);
    expect((await feed(tensor, "in.bin", floats, "--raw-type", "int8")).values).toHaveLength(32);
  });

  test("says how many bytes were expected, and what to do with a foreign file", async () => {
    expect((await feed(tensor, "in.bin", new Uint8Array(3))).error).toMatch(
      /expected 2 bytes \(int8 1x2\).*there are 3/,
    );
    expect((await feed(tensor, "in.mp3", new Uint8Array(4))).error).toMatch(/convert it to WAV/);
  });
});

describe(".npy", () => {
  const tensor = { type: "float32", shape: [1, 3, 4] } as const;
  const VALUES = Array.from({ length: 24 }, (_, index) => index - 12);

  test.each(["int8", "int16-big-endian", "int64", "float16", "float64-fortran-big-endian", "float32-version3"])(
    "reads NumPy's %s",
    async (name) => expect((await feed(tensor, "in.npy", fixture(`${name}.npy`))).values).toEqual(VALUES),
  );

  test("writes what NumPy writes", () => {
    expect(encodeNpy(BigInt64Array.from(VALUES, BigInt), "int64", [2, 3, 4])).toEqual(fixture("int64.npy"));
    expect(encodeNpy(Int8Array.from(VALUES), "int8", [2, 3, 4])).toEqual(fixture("int8.npy"));
  });

  test("is found inside a C array", async () => {
    expect((await feed(tensor, "in.cc", xxd("npy", fixture("int8.npy")))).values).toEqual(VALUES);
  });

  test("refuses a short file, a transposed array and a huge shape", async () => {
    const file = fixture("int8.npy");
    expect((await feed(tensor, "in.npy", file.subarray(0, -1))).error).toMatch(/cut short: shape 2x3x4 takes 24 bytes/);
    expect((await feed({ ...tensor, shape: [1, 4, 3] }, "in.npy", file)).error).toMatch(/the data is 2x3x4; transpose/);
    expect((await feed(tensor, "in.npy", encodeNpy(new Int8Array(), "int8", [1e6, 1e6]))).error).toMatch(/limit/);
  });
});

describe("WAV", () => {
  const tensor = { type: "float32", shape: [1, 3] } as const;
  const pcm16 = bytesOf(Int16Array.of(0, 16384, -32768));
  const floats = bytesOf(Float32Array.of(0, 0.5, -1));
  const stereo = wav(bytesOf(Int16Array.of(8192, -8192, 24576, 8192, -32768, -32768)), { channels: 2 });

  test.each([
    ["8 bits", wav(Uint8Array.of(128, 192, 0), { bits: 8 })],
    ["16 bits", wav(pcm16)],
    ["24 bits", wav(Uint8Array.of(0, 0, 0, 0, 0, 0x40, 0, 0, 0x80), { bits: 24, extensible: true })],
    ["32 bits", wav(bytesOf(Int32Array.of(0, 2 ** 30, -(2 ** 31))), { bits: 32 })],
    ["floats", wav(floats, { code: 3, bits: 32 })],
    ["extensible floats", wav(floats, { code: 3, bits: 32, extensible: true })],
    ["doubles", wav(bytesOf(Float64Array.of(0, 0.5, -1)), { code: 3, bits: 64 })],
    ["other chunks", wav(pcm16, { before: [chunk("LIST", Buffer.from("odd")), chunk("cue ", Buffer.alloc(4, 255))] })],
    ["stereo", stereo],
  ])("reads %s", async (_, file) => {
    expect(await feed(tensor, "in.wav", file)).toMatchObject({ values: [0, 0.5, -1], stderr: "" });
  });

  test("reads µ-law", async () => {
    const file = wav(Uint8Array.of(0xff, 0x80, 0x00), { code: 7, bits: 8 });
    expect((await feed({ type: "int16", shape: [3] }, "in.wav", file)).values).toEqual([0, 32124, -32124]);
  });

  test("picks a channel, or keeps both for a stereo input", async () => {
    expect((await feed(tensor, "in.wav", stereo, "--channel", "2")).values).toEqual([-0.25, 0.25, -1]);
    expect((await feed({ ...tensor, shape: [1, 3, 2] }, "in.wav", stereo)).values).toEqual([
      0.25, -0.25, 0.75, 0.25, -1, -1,
    ]);
  });

  test("fills up the last frame, and says so", async () => {
    const stderr = expect.stringContaining("1 sample of silence");
    expect(await feed({ ...tensor, shape: [2] }, "in.wav", wav(pcm16))).toMatchObject({
      values: [0, 0.5, -1, 0],
      stderr,
    });
  });

  test("asks what an input with a wide range wants", async () => {
    const wide = { type: "int16", shape: [3], scale: 0.01 } as const;
    expect((await feed(wide, "in.wav", wav(pcm16))).error).toMatch(/--values real/);
    expect((await feed(wide, "in.wav", wav(pcm16), "--values", "real")).values).toEqual([0, 50, -100]);
    expect((await feed(wide, "in.wav", wav(pcm16), "--values", "quantized")).values).toEqual([0, 16384, -32768]);
  });

  test("resamples, keeping the pitch and dropping what the new rate cannot hold", async () => {
    const tone = Float32Array.from(
      { length: 800 },
      (_, time) => 0.5 * Math.sin((2 * Math.PI * time) / 80) + 0.25 * (-1) ** time,
    );
    const { values } = await feed(
      { ...tensor, shape: [400] },
      "in.wav",
      wav(bytesOf(tone), { code: 3, bits: 32 }),
      "--sample-rate",
      "4000",
    );
    expect(values).toHaveLength(400);
    for (const crest of [50, 170, 330])
      expect([values[crest], values[crest + 20]]).toEqual([expect.closeTo(0.5), expect.closeTo(-0.5)]);
  });

  test("refuses a short or compressed file", async () => {
    expect((await feed(tensor, "in.wav", wav(pcm16).subarray(0, -2))).error).toMatch(/cut short/);
    expect((await feed(tensor, "in.wav", wav(pcm16, { code: 0x55 }))).error).toMatch(/convert the file to PCM/);
  });
});

describe("pictures", () => {
  const RGB = [255, 0, 51, 0, 102, 255];
  const file = png(2, 1, RGB);
  const float = { type: "float32", shape: [1, 1, 2, 3] } as const;
  const int8 = { type: "int8", shape: [1, 1, 2, 3], scale: 1 / 255, zeroPoint: -128 } as const;

  test("go into an 8-bit input as firmware puts them", async () => {
    expect((await feed(int8, "in.png", file)).values).toEqual(RGB.map((value) => value - 128));
    expect((await feed({ ...int8, shape: [1, 1, 2, 1] }, "in.png", file)).values).toEqual([82 - 128, 89 - 128]);
  });

  test("need a range otherwise", async () => {
    expect((await feed(float, "in.png", file)).error).toMatch(/--range/);
    expect((await feed({ ...int8, scale: 0.02 }, "in.png", file)).error).toMatch(/--range/);
    expect((await feed(float, "in.png", file, "--range", "-255,255")).values).toEqual(
      RGB.map((value) => 2 * value - 255),
    );
  });

  test("are normalized by channel, also in planes", async () => {
    const flags = ["--range", "0,255", "--mean", "1,2,3", "--std", "1,2,4"];
    expect((await feed({ ...float, shape: [1, 3, 1, 2] }, "in.png", file, ...flags)).values).toEqual([
      254, -1, -1, 50, 12, 63,
    ]);
  });

  test("are resized only when asked", async () => {
    const onePixel = { type: "uint8", shape: [1, 1, 1, 3] } as const;
    const stripes = png(3, 1, [0, 0, 0, 210, 70, 7, 0, 0, 0]);
    expect((await feed(onePixel, "in.png", stripes)).error).toMatch(
      /3x1 pixels, but the model takes 1x1; give --resize/,
    );
    expect((await feed(onePixel, "in.png", stripes, "--resize", "crop")).values).toEqual([210, 70, 7]);
    // The triangle's weights are 2, 3 and 2.
    expect((await feed(onePixel, "in.png", stripes, "--resize", "stretch")).values).toEqual([90, 30, 3]);
  });

  test("are enlarged by linear interpolation", () => {
    const pixels = Uint8Array.of(0, 0, 0, 0, 100, 0, 0, 0);
    const enlarged = resize({ kind: "picture", pixels, width: 1, height: 2 }, 1, 4, "stretch");
    expect([...enlarged.pixels.filter((_, index) => index % 4 === 0)]).toEqual([0, 25, 75, 100]);
  });

  test("may be JPEG, whatever the name", async () => {
    const { data } = encodeJpeg({ width: 2, height: 1, data: [200, 100, 50, 255, 200, 100, 50, 255] }, 100);
    const { values } = await feed({ type: "uint8", shape: [1, 1, 2, 3] }, "in.png", data);
    [200, 100, 50].forEach((value, channel) => expect(Math.abs(values[channel] - value)).toBeLessThanOrEqual(2));
  });

  test.each([
    [1, "abc def"],
    [2, "cba fed"],
    [3, "fed cba"],
    [4, "def abc"],
    [5, "ad be cf"],
    [6, "da eb fc"],
    [7, "fc eb da"],
    [8, "cf be ad"],
  ])("are turned as EXIF orientation %i says", async (orientation, shown) => {
    const data = [0, 1, 2, 3, 4, 5].flatMap((place) => [40 * place, 40 * place, 40 * place, 255]);
    const rows = shown.split(" ");
    const tensor = { type: "uint8", shape: [1, rows.length, rows[0].length, 1] } as const;
    // The directory has a resolution unit, and then the orientation.
    for (const tiff of [
      `49492a00 08000000 0200 2801 0300 01000000 02000000 1201 0300 01000000 0${orientation}000000`,
      `4d4d002a 00000008 0002 0128 0003 00000001 00020000 0112 0003 00000001 000${orientation}0000`,
    ]) {
      const exifBuffer = Buffer.concat([Buffer.from("Exif\0\0"), Buffer.from(tiff.replaceAll(" ", ""), "hex")]);
      const photo = { width: 3, height: 2, data, exifBuffer };
      const { values } = await feed(tensor, "in.jpg", encodeJpeg(photo, 100).data);
      expect(values.map((grey) => "abcdef"[Math.round(grey / 40)]).join("")).toBe(rows.join(""));
    }
  });

  test("may be numbers with a range, which are not clipped for want of one", async () => {
    const digit = "0,0,0,0,51,255";
    expect((await feed(int8, "in.csv", digit)).error).toMatch(/for pixels give --range/);
    expect((await feed(int8, "in.csv", digit, "--range", "0,1")).values).toEqual([-128, -128, -128, -128, -77, 127]);
    const flags = ["--range", "0,255", "--mean", "1,2,3"];
    const twoFrames = JSON.stringify(Array(12).fill(5));
    expect((await feed({ ...float, shape: [1, 3, 1, 2] }, "in.json", twoFrames, ...flags)).values).toEqual([
      4, 4, 3, 3, 2, 2, 4, 4, 3, 3, 2, 2,
    ]);
  });

  test("may be uint8 numbers inside the input's range", async () => {
    const tensor = { ...int8, scale: 1 };
    const { values } = await feed(tensor, "in.bin", Uint8Array.of(0, 1, 2, 3, 4, 5), "--raw-type", "uint8");
    expect(values).toEqual([-128, -127, -126, -125, -124, -123]);
  });

  test("are refused by their header when too large, and when rows are missing or too many", async () => {
    const huge = Buffer.from(file).fill(1, 17, 18).fill(1, 21, 22);
    expect((await feed(int8, "in.png", huge)).error).toMatch(/pixels are more than the limit of 50,000,000/);
    for (const length of [3, 1e6]) {
      const body = Buffer.concat([Buffer.from("IDAT"), deflateSync(Buffer.alloc(length))]);
      const [size, sum] = [body.length - 4, crc32(body)].map((word) =>
        Buffer.from(Uint32Array.of(word).buffer).reverse(),
      );
      const forged = Buffer.concat([file.subarray(0, 33), size, body, sum, file.subarray(-12)]);
      expect((await feed(int8, "in.png", forged)).error).toMatch(/damaged or cut short/);
    }
  });
});

test("a damaged file of any format is decoded or refused with a XannError", () => {
  const files = Object.entries({
    "a.npy": fixture("float64-fortran-big-endian.npy"),
    "a.wav": wav(new Uint8Array(24), { bits: 24, channels: 2, extensible: true }),
    "a.png": png(2, 1, [1, 2, 3, 4, 5, 6]),
    "a.jpg": encodeJpeg({ width: 1, height: 1, data: [1, 2, 3, 4] }).data,
    "a.csv": Buffer.from('x;y\n"1,5";2\n3;4\n'),
    "a.json": Buffer.from('{"values": [[1, 2], [3, 4]]}'),
    "a.c": Buffer.from("const int16_t a[4] = {1, -2, 0x3, 4};"),
  });
  const changes = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(
    fc.constantFrom(...files),
    changes,
    fc.option(fc.nat(100)),
    ([name, file], edits, cut) => {
      const damaged = Uint8Array.from(file);
      for (const [place, byte] of edits) damaged[place % damaged.length] = byte;
      try {
        decodeData({ name, bytes: damaged.subarray(0, cut ?? undefined) }, { name: "x", shape: [2] }, { decodePng });
      } catch (error) {
        expect(error).toBeInstanceOf(XannError);
      }
    },
  );
  fc.assert(property, { numRuns: 700 });
});
