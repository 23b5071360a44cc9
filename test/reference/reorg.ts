// Rearrangements of tensors, each as a rule that says which input element an output index holds.

export interface Grid {
  shape: number[];
  values: (number | bigint)[];
}

export const countOf = (shape: number[]) => shape.reduce((count, size) => count * size, 1);

export function build(shape: number[], valueAt: (index: number[]) => number | bigint): Grid {
  const values = Array.from({ length: countOf(shape) }, (_, flat) =>
    valueAt(shape.map((size, axis) => Math.floor(flat / countOf(shape.slice(axis + 1))) % size)),
  );
  return { shape, values };
}

/** `undefined` outside the grid. */
export function at({ shape, values }: Grid, index: number[]) {
  if (index.some((i, axis) => i < 0 || i >= shape[axis])) return undefined;
  return values[index.reduce((flat, i, axis) => flat * shape[axis] + i, 0)];
}

const paddedShape = (shape: number[], margins: number[][]) =>
  shape.map((size, axis) => margins[axis][0] + size + margins[axis][1]);

export function pad(input: Grid, margins: number[][], value): Grid {
  const source = (index) => index.map((i, axis) => i - margins[axis][0]);
  return build(paddedShape(input.shape, margins), (index) => at(input, source(index)) ?? value);
}

export function mirrorPad(input: Grid, margins: number[][], repeatsEdge: boolean): Grid {
  const edge = Number(repeatsEdge);
  const mirror = (i, size) => (i < 0 ? -i - edge : i >= size ? 2 * (size - 1) - i + edge : i);
  const source = (index) => index.map((i, axis) => mirror(i - margins[axis][0], input.shape[axis]));
  return build(paddedShape(input.shape, margins), (index) => at(input, source(index)));
}

export function transpose(input: Grid, permutation: number[]): Grid {
  const shape = permutation.map((axis) => input.shape[axis]);
  const source = (index) => index.map((_, axis) => index[permutation.indexOf(axis)]);
  return build(shape, (index) => at(input, source(index)));
}

/** `start`, `start + step`, ... before `stop`. */
export function range(start: number, stop: number, step = 1): number[] {
  const indices = [];
  for (let i = start; step > 0 ? i < stop : i > stop; i += step) indices.push(i);
  return indices;
}

/** Takes the listed indices of each axis. */
export function pick(input: Grid, indices: number[][]): Grid {
  const shape = indices.map((list) => list.length);
  const source = (index) => index.map((i, axis) => indices[axis][i]);
  return build(shape, (index) => at(input, source(index)));
}

/** Takes the listed indices of one axis, and all of the others. */
export function pickAlong(input: Grid, axis: number, indices: number[]): Grid {
  const lists = input.shape.map((size, other) => (other === axis ? indices : range(0, size)));
  return pick(input, lists);
}

export function broadcast(input: Grid, shape: number[]): Grid {
  const missing = shape.length - input.shape.length;
  const source = (index) => input.shape.map((size, axis) => index[missing + axis] % size);
  return build(shape, (index) => at(input, source(index)));
}

export function depthToSpace(input: Grid, block: number): Grid {
  const [batches, height, width, depth] = input.shape;
  const channels = depth / block ** 2;
  return build([batches, height * block, width * block, channels], ([n, y, x, c]) =>
    at(input, [n, Math.floor(y / block), Math.floor(x / block), ((y % block) * block + (x % block)) * channels + c]),
  );
}

/** `before` holds the margins on top and on the left. */
export function spaceToBatch(input: Grid, shape: number[], block: number[], before: number[], value): Grid {
  const [batches] = input.shape;
  return build(shape, ([b, h, w, c]) => {
    const phase = Math.floor(b / batches);
    const y = h * block[0] + Math.floor(phase / block[1]) - before[0];
    return at(input, [b % batches, y, w * block[1] + (phase % block[1]) - before[1], c]) ?? value;
  });
}

/** Output elements that no input element reaches are `untouched`. */
export function batchToSpace(input: Grid, shape: number[], block: number[], before: number[], untouched?): Grid {
  return build(shape, ([n, row, column, c]) => {
    const [y, x] = [row + before[0], column + before[1]];
    const b = ((y % block[0]) * block[1] + (x % block[1])) * shape[0] + n;
    return at(input, [b, Math.floor(y / block[0]), Math.floor(x / block[1]), c]) ?? untouched;
  });
}
