import type { Model, TensorInfo } from "xann/model";
import { CLASSES, FRAME_LEVEL, FRAME_SAMPLES, SILENCE } from "./network.js";
import { SAMPLE_RATE } from "./tones.js";

const HOP_SAMPLES = FRAME_SAMPLES / 2;
/** A key goes down or up when so many frames in a row agree. */
const FRAMES_TO_AGREE = 2;
/** Quieter frames are not amplified any further. */
const QUIETEST_LEVEL = 1e-4;

/** Turns a stream of samples into key presses. It allocates nothing while it listens, so it suits an AudioWorklet. */
export class KeyListener {
  /** The network's latest output for each of `CLASSES`: -128 is no chance, 127 is certainty. */
  readonly scores = new Int8Array(CLASSES.length).fill(-128);
  /** The key that is down, or `SILENCE`. */
  key = SILENCE;
  inferences = 0;

  private readonly frame = new Float32Array(FRAME_SAMPLES);
  private readonly inputs = [new Int8Array(FRAME_SAMPLES)];
  private readonly outputs = [this.scores];
  private filled = 0;
  private candidate = SILENCE;
  private agreeing = 0;
  private pendingSum = 0;
  private pendingTime = 0;

  /** `model` is `buildNetwork()`, loaded. `sampleRate` is that of the samples that `listen` will get. */
  constructor(
    private readonly model: Model,
    private readonly onPress: (key: string) => void,
    private readonly sampleRate: number = SAMPLE_RATE,
  ) {}

  /** Takes the next samples, any number at a time. */
  listen(samples: Float32Array): void {
    // Each sample at the network's rate is the mean of the sound during its time.
    const duration = SAMPLE_RATE / this.sampleRate;
    for (let index = 0; index < samples.length; index++) {
      this.pendingSum += samples[index] * duration;
      this.pendingTime += duration;
      while (this.pendingTime >= 1) {
        const excess = samples[index] * --this.pendingTime;
        this.append(this.pendingSum - excess);
        this.pendingSum = excess;
      }
    }
  }

  private append(sample: number): void {
    this.frame[this.filled++] = sample;
    if (this.filled < FRAME_SAMPLES) return;
    this.follow(this.classify());
    this.frame.copyWithin(0, HOP_SAMPLES);
    this.filled -= HOP_SAMPLES;
  }

  private classify(): string {
    quantizeAtLevel(this.frame, this.inputs[0], this.model.inputs[0]);
    this.model.run(this.inputs, this.outputs);
    this.inferences++;
    let best = 0;
    for (let index = 1; index < CLASSES.length; index++) if (this.scores[index] > this.scores[best]) best = index;
    return CLASSES[best];
  }

  private follow(heard: string): void {
    this.agreeing = heard === this.candidate ? this.agreeing + 1 : 1;
    this.candidate = heard;
    if (this.agreeing < FRAMES_TO_AGREE || heard === this.key) return;
    this.key = heard;
    if (heard !== SILENCE) this.onPress(heard);
  }
}

/** Removes any offset, and brings the frame to the level that the network expects. */
// It takes the tensor, because an engine allocates a box to pass a fraction such as the scale.
function quantizeAtLevel(frame: Float32Array, quantized: Int8Array, { scale }: TensorInfo): void {
  let sum = 0;
  let squares = 0;
  for (let index = 0; index < frame.length; index++) {
    sum += frame[index];
    squares += frame[index] ** 2;
  }
  const mean = sum / frame.length;
  const level = Math.sqrt(Math.max(squares / frame.length - mean ** 2, QUIETEST_LEVEL ** 2));
  const gain = FRAME_LEVEL / level / scale;
  for (let index = 0; index < frame.length; index++) {
    quantized[index] = Math.max(-128, Math.min(127, Math.round((frame[index] - mean) * gain)));
  }
}
