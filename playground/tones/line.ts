// The sound's way: the keypad's oscillators and the microphone feed the worklet and the waveform.
import { FRAME_SAMPLES } from "../../examples/dtmf/network.js";
import { SAMPLE_RATE, hertzOf } from "../../examples/dtmf/tones.js";
import type { Hearing } from "./worklet.js";

const TONE_LEVEL = 0.25;
const SPEAKER_GAIN = 0.25;
/** However fast the fingers, the listener needs this much of a tone, and of the pause after it. */
const SHORTEST_TONE_SECONDS = 0.13;
const PAUSE_SECONDS = 0.08;
/** Lets the audio thread see a tone before it is due. */
const LEAD_SECONDS = 0.02;

/** A browser's speech filters take steady tones for noise. */
const RAW_SOUND = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

export class Line {
  private readonly analyser: AnalyserNode;
  private readonly speaker: GainNode;
  private readonly listener: AudioWorkletNode;
  private readonly keypad: GainNode;
  private tone?: { oscillators: OscillatorNode[]; start: number };
  private freeAt = 0;
  private microphone?: MediaStreamAudioSourceNode;

  private constructor(
    private readonly context: AudioContext,
    network: Uint8Array,
  ) {
    this.listener = new AudioWorkletNode(context, "keys", {
      channelCount: 1,
      channelCountMode: "explicit",
      processorOptions: network,
    });
    this.analyser = new AnalyserNode(context, { fftSize: 8192 });
    this.speaker = new GainNode(context, { gain: SPEAKER_GAIN });
    this.keypad = new GainNode(context, { gain: TONE_LEVEL });
    this.keypad.connect(this.analyser).connect(this.listener).connect(context.destination);
    this.keypad.connect(this.speaker).connect(context.destination);
  }

  /** A browser allows this only after a click or a key press. */
  static async open(network: Uint8Array): Promise<Line> {
    const context = new AudioContext();
    await context.audioWorklet.addModule("worklet.js");
    await context.resume();
    return new Line(context, network);
  }

  press(key: string): void {
    this.release();
    const start = Math.max(this.context.currentTime + LEAD_SECONDS, this.freeAt);
    const oscillators = hertzOf(key).map((frequency) => new OscillatorNode(this.context, { frequency }));
    for (const oscillator of oscillators) {
      oscillator.connect(this.keypad);
      oscillator.start(start);
    }
    this.tone = { oscillators, start };
  }

  release(): void {
    if (!this.tone) return;
    const end = Math.max(this.context.currentTime, this.tone.start + SHORTEST_TONE_SECONDS);
    for (const oscillator of this.tone.oscillators) oscillator.stop(end);
    this.freeAt = end + PAUSE_SECONDS;
    this.tone = undefined;
  }

  setAudible(isAudible: boolean): void {
    this.speaker.gain.value = isAudible ? SPEAKER_GAIN : 0;
  }

  async setMicrophone(isOn: boolean): Promise<void> {
    for (const track of this.microphone?.mediaStream.getTracks() ?? []) track.stop();
    this.microphone?.disconnect();
    this.microphone = undefined;
    if (!isOn) return;
    const stream = await navigator.mediaDevices.getUserMedia({ audio: RAW_SOUND });
    this.microphone = this.context.createMediaStreamSource(stream);
    this.microphone.connect(this.analyser);
  }

  /** The latest stretch of sound that is as long as the network's frame. */
  waveform(): Float32Array {
    const samples = new Float32Array(this.analyser.fftSize);
    this.analyser.getFloatTimeDomainData(samples);
    return samples.subarray(-Math.round((FRAME_SAMPLES * this.context.sampleRate) / SAMPLE_RATE));
  }

  hear(): Promise<Hearing> {
    return new Promise((resolve, reject) => {
      this.listener.onprocessorerror = () => reject(new Error("the audio thread has stopped"));
      this.listener.port.onmessage = ({ data }: MessageEvent<Hearing>) => resolve(data);
      this.listener.port.postMessage(null);
    });
  }
}
