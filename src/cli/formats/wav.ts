// The chunks are walked here, because wavefile trusts the counts in chunks that we do not need, reads a pad byte as a
// sample and takes extensible floats for integers. It is given the samples alone.
import wavefile from "wavefile/dist/wavefile.js";
import { LIMITS, type Sound, checkLimit, hasMark } from "./data.js";
import { counted, malformed } from "./wording.js";

const PCM = 1;
const FLOAT = 3;
const A_LAW = 6;
const MU_LAW = 7;
const EXTENSIBLE = 0xfffe;

/** wavefile's name for each encoding, by format code and bytes a sample. */
const BIT_DEPTHS: Record<number, Record<number, string>> = {
  [PCM]: { 1: "8", 2: "16", 3: "24", 4: "32" },
  [FLOAT]: { 4: "32f", 8: "64" },
  [A_LAW]: { 1: "8a" },
  [MU_LAW]: { 1: "8m" },
};

/** What a recorder that writes to a pipe puts for the length that it cannot know. RF64 puts the last. */
const UNKNOWN_LENGTHS = [0x7ffff000, 0x7fffffff, 0x80000000, 0xffffffff];

export function isWav(bytes: Uint8Array): boolean {
  return ["RIFF", "RIFX", "RF64"].some((container) => hasMark(bytes, container)) && hasMark(bytes, "WAVE", 8);
}

/** The samples of a WAV file, resampled if `sampleRate` is given. */
export function decodeWav(bytes: Uint8Array, sampleRate?: number): Sound {
  if (!isWav(bytes)) malformed("this is not a WAV file: it does not begin with RIFF and WAVE");
  const littleEndian = !hasMark(bytes, "RIFX");
  const format = findChunk(bytes, "fmt ", littleEndian);
  const data = findChunk(bytes, "data", littleEndian);
  if (format.length < 16) malformed('the "fmt " chunk is too short');

  const fields = new DataView(format.buffer, format.byteOffset, format.length);
  const field = (offset: number): number => fields.getUint16(offset, littleEndian);
  const code = field(0) === EXTENSIBLE && format.length >= 28 ? fields.getUint32(24, littleEndian) : field(0);
  const [channels, ownRate, width] = [field(2), fields.getUint32(4, littleEndian), Math.ceil(field(14) / 8)];
  const bitDepth = BIT_DEPTHS[code]?.[width];
  if (!bitDepth) malformed(`WAV encoding ${code} with ${field(14)} bits cannot be read; convert the file to PCM`);
  if (channels === 0 || ownRate === 0) malformed("the header gives no channels or no sample rate");
  if (data.length === 0) malformed("the file holds no samples");
  if (data.length % (channels * width) !== 0) malformed("the file is cut short in the middle of a sample");
  // Samples pass through arrays of doubles.
  checkLimit(Math.ceil((data.length / width) * Math.max(1, (sampleRate ?? 0) / ownRate)), LIMITS.values / 4, "sample");

  const wave = new wavefile.WaveFile();
  wave.fromScratch(1, 8000, bitDepth, [], { container: littleEndian ? "RIFF" : "RIFX" });
  Object.assign(wave.data, { samples: data });
  if (code === A_LAW) wave.fromALaw();
  if (code === MU_LAW) wave.fromMuLaw();
  const fullScale = code === FLOAT ? 1 : 2 ** (Number(wave.bitDepth) - 1);
  const silence = wave.bitDepth === "8" ? 128 : 0;
  const samples = new Float32Array(wave.getSamples(true).map((sample) => (sample - silence) / fullScale));
  const sound: Sound = { kind: "sound", samples, channels, sampleRate: ownRate };
  return sampleRate === undefined || sampleRate === ownRate ? sound : resample(sound, sampleRate);
}

function findChunk(bytes: Uint8Array, name: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = 12; offset + 8 <= bytes.length;) {
    const length = view.getUint32(offset + 4, littleEndian);
    const rest = bytes.subarray(offset + 8);
    if (hasMark(bytes, name, offset)) {
      const unfinished = length === 0 && view.getUint32(4, littleEndian) <= offset;
      if (unfinished || UNKNOWN_LENGTHS.includes(length)) return rest;
      if (length <= rest.length) return rest.subarray(0, length);
      malformed(
        `the file is cut short: its "${name}" chunk should have ${counted(length, "byte")}, not ${rest.length}`,
      );
    }
    offset += 8 + length + (length % 2);
  }
  malformed(`the file has no "${name}" chunk`);
}

function resample(sound: Sound, sampleRate: number): Sound {
  const wave = new wavefile.WaveFile();
  try {
    wave.fromScratch(sound.channels, sound.sampleRate, "32f", sound.samples);
    wave.toSampleRate(sampleRate);
  } catch (error) {
    malformed(`${sound.sampleRate} Hz cannot be resampled to ${sampleRate} Hz: ${(error as Error).message}`);
  }
  return { ...sound, samples: new Float32Array(wave.getSamples(true)), sampleRate };
}
