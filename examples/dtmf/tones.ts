// Telephone key tones (DTMF): each key sounds the tone of its row with the tone of its column.

/** Row by row. */
export const KEYS = [..."123A456B789C*0#D"];
export const ROW_HERTZ = [697, 770, 852, 941];
export const COLUMN_HERTZ = [1209, 1336, 1477, 1633];
export const SAMPLE_RATE = 8000;

interface DialOptions {
  sampleRate?: number;
  /** The amplitude of each tone. */
  level?: number;
  /** The root mean square of white noise. */
  noise?: number;
  toneSeconds?: number;
  /** Before, between and after the tones. */
  pauseSeconds?: number;
  /** Numbers from 0 to 1, for the phases and the noise. */
  random?: () => number;
}

export function hertzOf(key: string): [row: number, column: number] {
  const index = KEYS.indexOf(key);
  if (index < 0) throw new RangeError(`${JSON.stringify(key)} is none of the keys ${KEYS.join("")}`);
  return [ROW_HERTZ[Math.floor(index / 4)], COLUMN_HERTZ[index % 4]];
}

/** The sound of pressing `keys` one after another. */
export function dial(keys: string, options: DialOptions = {}): Float32Array {
  const { sampleRate = SAMPLE_RATE, level = 0.25, noise = 0, random = Math.random } = options;
  const tone = Math.round((options.toneSeconds ?? 0.1) * sampleRate);
  const pause = Math.round((options.pauseSeconds ?? 0.08) * sampleRate);
  const samples = new Float32Array(keys.length * (pause + tone) + pause).map(() => noise * gaussian(random));
  [...keys].forEach((key, position) => {
    const start = pause + position * (pause + tone);
    for (const hertz of hertzOf(key)) {
      const phase = random();
      for (let time = 0; time < tone; time++) {
        samples[start + time] += level * Math.sin(2 * Math.PI * ((hertz * time) / sampleRate + phase));
      }
    }
  });
  return samples;
}

/** The Box-Muller transform. */
function gaussian(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
