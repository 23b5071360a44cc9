/** Where the elements of a buffer, which are dense in a file, lie in the memory that the kernel sees. */
export interface Layout {
  /** The number of elements in the file, and in memory. */
  readonly length: number;
  readonly span: number;
  at(index: number): number;
}

export function dense(...dimensions: number[]): Layout {
  const length = dimensions.reduce((product, dimension) => product * dimension, 1);
  return { length, span: length, at: (index) => index };
}

/** The elements between the rows are zeros. */
export function padded(rows: number, columns: number, stride: number): Layout {
  return {
    length: rows * columns,
    span: rows * stride,
    at: (index) => Math.floor(index / columns) * stride + (index % columns),
  };
}

/** `rows` x `columns` in the file, and `columns` x `rows` in memory. */
export function transposed(rows: number, columns: number): Layout {
  return { ...dense(rows, columns), at: (index) => (index % columns) * rows + Math.floor(index / columns) };
}
