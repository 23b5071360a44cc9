// The key-tone example, live.
import { createNN } from "xann";
import { loadModel, type Model } from "xann/model";
import { KeyListener } from "../../examples/dtmf/listener.js";
import { FRAME_SAMPLES, buildNetwork } from "../../examples/dtmf/network.js";
import { SAMPLE_RATE, dial } from "../../examples/dtmf/tones.js";
import { formatSize, formatTime } from "../../src/npu/report/wording.js";
import { byId } from "../dom.js";
import { bestTime } from "../timing.js";
import { buildScores, drawWaveform } from "./display.js";
import { buildKeypad } from "./keypad.js";
import { Line } from "./line.js";

const KEYS_SHOWN = 20;
const OPENING_KEY = "5";
/** The waveform is drawn smooth at this rate. */
const OPENING_SAMPLE_RATE = 48_000;
const TIMING_PERIOD_MS = 1000;
const TIMING_MS = 4;

function showProblem(what: string, error: unknown): void {
  byId("tone-problem").textContent = `${what}: ${(error as Error).message}.`;
}

/** A worklet has no fine clock, so the page times its own copy of the model. */
function keepTiming(model: Model): void {
  const inputs = [model.quantize(dial(OPENING_KEY, { pauseSeconds: 0 }).subarray(0, FRAME_SAMPLES), model.inputs[0])];
  const outputs = model.run(inputs);
  const measure = (): void => {
    if (document.hidden) return;
    byId("inference-time").textContent = formatTime(bestTime(() => model.run(inputs, outputs), TIMING_MS));
  };
  measure();
  setInterval(measure, TIMING_PERIOD_MS);
}

/** No sound may play before the first press, so the page opens on a key that it dials in silence. */
function showOpeningKey(model: Model, showScores: (scores: Int8Array) => void): void {
  const sound = dial(OPENING_KEY, { sampleRate: OPENING_SAMPLE_RATE, pauseSeconds: 0, noise: 0.005 });
  const listener = new KeyListener(model, (key) => (byId("heard").textContent = key), OPENING_SAMPLE_RATE);
  listener.listen(sound);
  drawWaveform(sound.subarray((-FRAME_SAMPLES * OPENING_SAMPLE_RATE) / SAMPLE_RATE));
  showScores(listener.scores);
}

async function follow(line: Line, showScores: (scores: Int8Array) => void): Promise<never> {
  const heard = byId("heard");
  heard.textContent = "";
  for (;;) {
    const { scores, pressed } = await line.hear();
    if (pressed.length > 0) heard.textContent = (heard.textContent + pressed.join("")).slice(-KEYS_SHOWN);
    showScores(scores);
    drawWaveform(line.waveform());
    await new Promise(requestAnimationFrame);
  }
}

export async function startTonePanel(): Promise<void> {
  const network = buildNetwork();
  const nn = await createNN();
  const model = loadModel(nn, network);
  const showScores = buildScores(byId("scores"));
  byId("build").textContent = `${nn.simd} SIMD`;
  byId("network-size").textContent = formatSize(network.length);
  showOpeningKey(model, showScores);
  keepTiming(model);

  const [speaker, microphone] = [byId<HTMLInputElement>("speaker"), byId<HTMLInputElement>("microphone")];
  let opening: Promise<Line> | undefined;
  const openLine = (): Promise<Line> =>
    (opening ??= Line.open(network).then((line) => {
      line.setAudible(speaker.checked);
      follow(line, showScores).catch((error) => showProblem("Listening has ended", error));
      return line;
    }));
  const useLine = (action: (line: Line) => void): void =>
    void openLine().then(action, (error) => showProblem("Sound cannot start", error));

  buildKeypad(byId("keypad"), (key) => useLine((line) => (key ? line.press(key) : line.release())));
  speaker.onchange = () => useLine((line) => line.setAudible(speaker.checked));

  // In turn, so that switching off cannot overtake a request that still waits for permission.
  let switching = Promise.resolve();
  microphone.onchange = () => {
    byId("tone-problem").textContent = "";
    switching = Promise.all([openLine(), switching])
      .then(([line]) => line.setMicrophone(microphone.checked))
      .catch((error) => {
        microphone.checked = false;
        showProblem("The microphone cannot be used", error);
      });
  };
}
