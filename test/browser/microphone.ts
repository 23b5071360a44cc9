import { hertzOf } from "../../examples/dtmf/tones.js";

/** A script that gives a page a microphone with `key` held to it. The global `stream` is what the page got. */
export function microphoneHearing(key: string) {
  return `void (navigator.mediaDevices.getUserMedia = async () => {
    const context = new AudioContext();
    const microphone = context.createMediaStreamDestination();
    for (const frequency of [${hertzOf(key)}]) {
      const tone = new OscillatorNode(context, { frequency });
      tone.connect(new GainNode(context, { gain: 0.25 })).connect(microphone);
      tone.start();
    }
    return (globalThis.stream = microphone.stream);
  })`;
}
