// Runs the network on the audio thread. It speaks only when asked, so that `process` allocates nothing.
import { createNNSync } from "xann";
import { loadModel } from "xann/model";
import { KeyListener } from "../../examples/dtmf/listener.js";

/** The answer to any message. */
export interface Hearing {
  readonly scores: Int8Array;
  /** Since the last answer. */
  readonly pressed: readonly string[];
}

declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

/** A hidden page stops asking. */
const MAX_WAITING_KEYS = 64;
const SILENT_BLOCK = new Float32Array(128);

class KeyProcessor extends AudioWorkletProcessor {
  private readonly listener: KeyListener;

  constructor({ processorOptions: network }: { processorOptions: Uint8Array }) {
    super();
    const pressed: string[] = [];
    const onPress = (key: string): unknown => pressed.length < MAX_WAITING_KEYS && pressed.push(key);
    this.listener = new KeyListener(loadModel(createNNSync(), network), onPress, sampleRate);
    this.port.onmessage = () =>
      this.port.postMessage({ scores: this.listener.scores, pressed: pressed.splice(0) } satisfies Hearing);
  }

  process(inputs: Float32Array[][]): boolean {
    // An input has no channel while nothing sounds.
    this.listener.listen(inputs[0][0] ?? SILENT_BLOCK);
    return true;
  }
}

registerProcessor("keys", KeyProcessor);
