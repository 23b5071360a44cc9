// Pooling by its definition: list each window's elements, then reduce the list.

export interface PoolAxis {
  size: number;
  taps: number;
  step: number;
  padding: number;
  outputs: number;
}

export interface PoolShape {
  rows: PoolAxis;
  columns: PoolAxis;
  channels: number;
  planar: boolean;
}

const indices = (count: number) => [...Array(count).keys()];

function covered({ size, taps, step, padding }: PoolAxis, output: number): number[] {
  const start = output * step - padding;
  return indices(size).filter((index) => index >= start && index < start + taps);
}

/** The elements under each output element, in the output's order. */
export function windows(input: ArrayLike<number>, { rows, columns, channels, planar }: PoolShape): number[][] {
  const place = (y, x, c, height, width) => (planar ? (c * height + y) * width + x : (y * width + x) * channels + c);
  const result: number[][] = [];
  for (const y of indices(rows.outputs)) {
    for (const x of indices(columns.outputs)) {
      const [ys, xs] = [covered(rows, y), covered(columns, x)];
      for (const c of indices(channels)) {
        result[place(y, x, c, rows.outputs, columns.outputs)] = ys.flatMap((i) =>
          xs.map((j) => input[place(i, j, c, rows.size, columns.size)]),
        );
      }
    }
  }
  return result;
}

export function average(window: number[]): number {
  return window.reduce((sum, value) => sum + value, 0) / Math.max(window.length, 1);
}

export function roundedAverage(window: number[]): number {
  const mean = average(window);
  return mean < 0 ? 0 - Math.round(-mean) : Math.round(mean);
}

export function maximum(window: number[], ofEmpty: number): number {
  return window.length === 0 ? ofEmpty : window.reduce((a, b) => Math.max(a, b));
}
