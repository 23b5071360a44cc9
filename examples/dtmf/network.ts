// An int8 network that tells the keys apart. Its weights are computed, not trained:
//   CONV_2D          a band-pass filter for each of the 8 tones
//   MAX_POOL_2D      each filter's peak, which is its tone's amplitude at any phase
//   FULLY_CONNECTED  a key's score is its row's amplitude plus its column's; silence has a fixed score
//   SOFTMAX
import { type OperatorDescription, type TensorDescription, writeTflite } from "../tflite-writer.js";
import { COLUMN_HERTZ, KEYS, ROW_HERTZ, SAMPLE_RATE, hertzOf } from "./tones.js";

export const SILENCE = "silence";
export const CLASSES = [...KEYS, SILENCE];
/** 32 ms. */
export const FRAME_SAMPLES = 256;
/** The root mean square of the frames that the network expects. Each tone of a clean key has this amplitude. */
export const FRAME_LEVEL = 0.25;

const TONES = [...ROW_HERTZ, ...COLUMN_HERTZ];
/** Long enough to part tones 73 Hz apart, and short enough to slide over a whole period of the lowest. */
const FILTER_TAPS = 240;
const POSITIONS = FRAME_SAMPLES - FILTER_TAPS + 1;
/** Amplitudes saturate here, so one loud tone, such as a whistle, cannot outscore silence. */
const FULL_AMPLITUDE = FRAME_LEVEL / 2;
const SILENCE_AMPLITUDE = 1.6 * FULL_AMPLITUDE;
/** The logit of a key with both tones at full amplitude. */
const FULL_LOGIT = 24;

const VALID_PADDING = { byte: 1 };
const RELU = { byte: 1 };
const NO_ACTIVATION = { byte: 0 };
const ONE = { int: 1 };

const OPERATORS: OperatorDescription[] = [
  { code: 3, inputs: [0, 1, 2], outputs: [3], options: { type: 1, fields: [VALID_PADDING, ONE, ONE, RELU] } },
  {
    code: 17,
    inputs: [3],
    outputs: [4],
    options: { type: 5, fields: [VALID_PADDING, ONE, ONE, { int: POSITIONS }, ONE] },
  },
  { code: 9, inputs: [4, 5, 6], outputs: [7], options: { type: 8, fields: [NO_ACTIVATION] } },
  { code: 25, inputs: [7], outputs: [8], options: { type: 9, fields: [{ float: 1 }] } },
];

/** The bytes of the .tflite file. */
export function buildNetwork(): Uint8Array {
  const sampleScale = 1 / 128;
  const amplitudeScale = FULL_AMPLITUDE / 255;
  // A Hann window sums to half its length, and a cosine squared averages a half: this gives the filters a gain of 1.
  const filterScale = 4 / FILTER_TAPS / 127;
  const logitPerAmplitude = FULL_LOGIT / (2 * FULL_AMPLITUDE);
  const keyScale = logitPerAmplitude / 127;
  const biasScale = amplitudeScale * keyScale;
  const silenceBias = Math.round((SILENCE_AMPLITUDE * logitPerAmplitude) / biasScale);

  const tensors: TensorDescription[] = [
    { name: "samples", type: "int8", shape: [1, 1, FRAME_SAMPLES, 1], scale: sampleScale },
    constant("filters", [TONES.length, 1, FILTER_TAPS, 1], Int8Array.from(TONES.flatMap(bandPass)), filterScale),
    constant("filter_bias", [TONES.length], new Int32Array(TONES.length), sampleScale * filterScale),
    nonNegative("bands", [1, 1, POSITIONS, TONES.length], amplitudeScale),
    nonNegative("amplitudes", [1, 1, 1, TONES.length], amplitudeScale),
    constant("keypad", [CLASSES.length, TONES.length], Int8Array.from(CLASSES.flatMap(keyWeights)), keyScale),
    constant(
      "keypad_bias",
      [CLASSES.length],
      Int32Array.from(CLASSES, (name) => (name === SILENCE ? silenceBias : 0)),
      biasScale,
    ),
    nonNegative("logits", [1, CLASSES.length], FULL_LOGIT / 255),
    nonNegative("keys", [1, CLASSES.length], 1 / 256),
  ];
  return writeTflite({ name: "dtmf", tensors, operators: OPERATORS, inputs: [0], outputs: [tensors.length - 1] });
}

function bandPass(hertz: number): number[] {
  return Array.from({ length: FILTER_TAPS }, (_, tap) => {
    const window = Math.sin((Math.PI * (tap + 0.5)) / FILTER_TAPS) ** 2;
    return Math.round(127 * window * Math.cos((2 * Math.PI * hertz * tap) / SAMPLE_RATE));
  });
}

function keyWeights(name: string): number[] {
  return TONES.map((hertz) => (name !== SILENCE && hertzOf(name).includes(hertz) ? 127 : 0));
}

function constant(name: string, shape: number[], data: Int8Array | Int32Array, scale: number): TensorDescription {
  return { name, type: data instanceof Int8Array ? "int8" : "int32", shape, data, scale };
}

function nonNegative(name: string, shape: number[], scale: number): TensorDescription {
  return { name, type: "int8", shape, scale, zeroPoint: -128 };
}
