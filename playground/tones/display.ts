// The waveform and the scores.
import { CLASSES, SILENCE } from "../../examples/dtmf/network.js";
import { byId, element, fill } from "../dom.js";

/** Half the height of the waveform's view box. */
const WAVE_REACH = 50;
const WAVE_WIDTH = 1000;
/** A louder sound fills the height, and a quieter one is drawn smaller. */
const FULL_HEIGHT_LEVEL = 0.05;

export function drawWaveform(samples: Float32Array): void {
  const peak = samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), FULL_HEIGHT_LEVEL);
  const points = Array.from(samples, (sample, time) =>
    [(time * WAVE_WIDTH) / (samples.length - 1), (-0.9 * WAVE_REACH * sample) / peak].map((x) => x.toFixed(1)),
  );
  byId("waveform").setAttribute("points", points.join(" "));
}

/** Adds a column for each class. The result shows the network's output in them. */
export function buildScores(container: HTMLElement): (scores: Int8Array) => void {
  const meters = CLASSES.map((name) => {
    const meter = element("div", { role: "meter", "aria-label": name });
    container.append(element("div", {}, meter, name === SILENCE ? "none" : name));
    return meter;
  });
  return (scores) =>
    meters.forEach((meter, index) => {
      const share = (scores[index] + 128) / 255;
      fill(meter, share).setAttribute("aria-valuenow", (100 * share).toFixed(0));
    });
}
