/** The sizes of a tensor's dimensions, outermost first. */
export type Shape = readonly number[];

export function elementCount(shape: Shape): number {
  // A file's sizes may multiply to Infinity, and that times 0 is NaN.
  return shape.includes(0) ? 0 : shape.reduce((count, size) => count * size, 1);
}
