import type { Picture } from "../formats/data.js";

interface Taps {
  first: number;
  weights: number[];
}

/** Bilinear, with the filter widened when shrinking so that every pixel counts. "crop" takes the middle. */
export function resize(picture: Picture, width: number, height: number, mode: "stretch" | "crop"): Picture {
  const steps = [picture.width / width, picture.height / height];
  if (mode === "crop") steps.fill(Math.min(...steps));
  const columns = tapsAlong(picture.width, width, steps[0]);
  const rows = tapsAlong(picture.height, height, steps[1]);

  const pixels = new Uint8Array(4 * width * height);
  const blended = new Float64Array(4 * picture.width);
  rows.forEach((row, y) => {
    blended.fill(0);
    row.weights.forEach((weight, tap) => {
      const start = (row.first + tap) * blended.length;
      for (let index = 0; index < blended.length; index++) blended[index] += weight * picture.pixels[start + index];
    });
    columns.forEach(({ first, weights }, x) => {
      for (let channel = 0; channel < 4; channel++) {
        const sum = weights.reduce((total, weight, tap) => total + weight * blended[4 * (first + tap) + channel], 0);
        pixels[4 * (y * width + x) + channel] = Math.round(sum);
      }
    });
  });
  return { kind: "picture", pixels, width, height };
}

/** For each of `length` pixels, `step` apart around the source's middle, the source pixels under a triangle. */
function tapsAlong(sourceLength: number, length: number, step: number): Taps[] {
  const radius = Math.max(step, 1);
  return Array.from({ length }, (_, index) => {
    const centre = (sourceLength - 1) / 2 + (index - (length - 1) / 2) * step;
    const first = Math.max(0, Math.ceil(centre - radius));
    const last = Math.min(sourceLength - 1, Math.floor(centre + radius));
    const heights = Array.from({ length: last - first + 1 }, (_, tap) => 1 - Math.abs(first + tap - centre) / radius);
    const total = heights.reduce((sum, height) => sum + height);
    return { first, weights: heights.map((height) => height / total) };
  });
}
