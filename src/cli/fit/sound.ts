import { elementCount } from "../../kernels/shape.js";
import { clamp, roundUp } from "../../runtime/numbers.js";
import { rangeOfType, type Sound } from "../formats/data.js";
import { counted, formatReal, formatShape } from "../formats/wording.js";
import { fitNumbers, quantizeReal } from "./numbers.js";
import { type FitOptions, type Reading, type Target, isQuantized, unfit } from "./reading.js";

export function fitSound(sound: Sound, target: Target, options: FitOptions): Reading {
  const { tensor } = target;
  const { channels, sampleRate } = sound;
  const dimensions = tensor.shape.filter((length) => length > 1);
  const keepsChannels = channels > 1 && options.channel === undefined && dimensions.at(-1) === channels;
  const chosen = keepsChannels ? sound.samples : toMono(sound, options.channel);
  const samples = new Float32Array(roundUp(chosen.length, elementCount(tensor.shape)));
  samples.set(chosen);

  const mix = options.channel
    ? `, channel ${options.channel}`
    : channels > 1 && !keepsChannels
      ? ", mixed to mono"
      : "";
  const understood = `${formatReal(sound.samples.length / channels / sampleRate)} s at ${sampleRate} Hz${mix}`;
  const reading = takesPcm(target, options)
    ? { ...storePcm(samples, target), understood: `${understood}, as ${tensor.type} PCM` }
    : quantizeReal(samples, target, understood);

  if (dimensions.length > (keepsChannels ? 2 : 1)) {
    reading.warnings.push(
      `an input of ${formatShape(tensor.shape)} may want a spectrogram, but is given plain samples`,
    );
  }
  const padding = samples.length - chosen.length;
  if (padding > 0) reading.warnings.push(`filled up the last frame with ${counted(padding, "sample")} of silence`);
  return reading;
}

function toMono({ samples, channels }: Sound, channel?: number): Float32Array {
  if (channel !== undefined && channel > channels) unfit(`--channel is ${channel}, but the sound has ${channels}`);
  const [first, count] = channel === undefined ? [0, channels] : [channel - 1, 1];
  return new Float32Array(samples.length / channels).map((_, time) => {
    let sum = 0;
    for (let offset = first; offset < first + count; offset++) sum += samples[time * channels + offset];
    return sum / count;
  });
}

/** Whether full scale is the type's range, as firmware hands over a microphone's samples, and not the real -1 to 1. */
function takesPcm({ tensor }: Target, { values }: FitOptions): boolean {
  if (tensor.type === "float32") return false;
  if (!isQuantized(tensor)) return true;
  if (values) return values === "quantized";
  const fullScale = tensor.scale * (rangeOfType(tensor.type)[1] + 1);
  // Samples of -1 to 1 would use a sliver of such an input's range.
  if (fullScale <= 4) return false;
  unfit(`this input's range goes far past 1; give --values real for samples of -1 to 1, or --values quantized for PCM`);
}

function storePcm(samples: Float32Array, target: Target): Reading {
  const { type } = target.tensor;
  if (type === "bool" || type === "int64") unfit(`sound cannot be read into a ${type} input`);
  const [lowest, highest] = rangeOfType(type);
  const half = (highest - lowest + 1) / 2;
  const values = new Float64Array(samples).map((sample) =>
    clamp(lowest + half + Math.round(sample * half), lowest, highest),
  );
  return fitNumbers({ kind: "numbers", values, shape: [values.length], notation: "whole" }, target, {
    values: "quantized",
  });
}
