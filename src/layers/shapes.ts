import { refuse } from "../runtime/errors.js";
import { INT32_MAX, checkInteger, checkOneOf, checkPositive } from "../kernels/checks.js";
import { DWH, WHD, cubeIn } from "../kernels/conv/layouts.js";
import type { Cube } from "../kernels/engine/description.js";
import { ElementType } from "../runtime/generated/abi.js";
import { SHAPE_CUBE_DWH_T, SHAPE_CUBE_WHD_T, SHAPE_MATRIX_T, SHAPE_VECTOR_T } from "./constants.js";
import { checkStruct } from "./errors.js";

/** Describes a buffer. `shape_type` says which fields count. Offsets are in elements. */
export interface xa_nnlib_shape_t {
  /** A `SHAPE_*_T` constant. */
  shape_type: number;
  /** Of a vector. */
  length?: number;
  /** Of a matrix, whose element (r, c) is at `r * row_offset + c`. */
  rows?: number;
  cols?: number;
  row_offset?: number;
  /** Of a cube. */
  height?: number;
  width?: number;
  depth?: number;
  /** Cubes are dense, so their offsets may be left out, or 0. */
  height_offset?: number;
  width_offset?: number;
  depth_offset?: number;
}

/** The fields of a shape of the expected kind. They are yet to be checked. */
function fieldsOf(name: string, shape: unknown, kinds: readonly number[]): Required<xa_nnlib_shape_t> {
  checkStruct(name, shape);
  checkOneOf(`${name}.shape_type`, shape.shape_type as number, kinds);
  return shape as unknown as Required<xa_nnlib_shape_t>;
}

export function checkEqual(name: string, value: unknown, expected: number): void {
  if (value !== expected) refuse(name, value, `be ${expected}`);
}

export function vectorShape(length: number): xa_nnlib_shape_t {
  return { shape_type: SHAPE_VECTOR_T, length };
}

export function matrixShape(rows: number, cols: number, row_offset: number): xa_nnlib_shape_t {
  return { shape_type: SHAPE_MATRIX_T, rows, cols, row_offset };
}

/** The `shape_type` of a cube in a data format. */
function cubeKind(format: number): number {
  return format === DWH ? SHAPE_CUBE_DWH_T : SHAPE_CUBE_WHD_T;
}

export function cubeShape(format: number, height: number, width: number, depth: number): xa_nnlib_shape_t {
  return {
    shape_type: cubeKind(format),
    height,
    width,
    depth,
    ...offsetsOf(cubeIn(format, ElementType.Int8, height, width, depth)),
  };
}

const OFFSETS = ["height_offset", "width_offset", "depth_offset"] as const;

type Offsets = Record<(typeof OFFSETS)[number], number>;

function offsetsOf(cube: Cube): Offsets {
  return { height_offset: cube.rowStride, width_offset: cube.columnStride, depth_offset: cube.channelStride };
}

export function readVectorLength(name: string, shape: unknown): number {
  const { length } = fieldsOf(name, shape, [SHAPE_VECTOR_T]);
  checkInteger(`${name}.length`, length, -INT32_MAX - 1, INT32_MAX);
  return length;
}

export function checkVector(name: string, shape: unknown, length: number): void {
  checkEqual(`${name}.length`, readVectorLength(name, shape), length);
}

/** Checks a matrix's sizes, and gives its row offset. */
export function readRowOffset(name: string, shape: unknown, rows: number, cols: number): number {
  const matrix = fieldsOf(name, shape, [SHAPE_MATRIX_T]);
  checkEqual(`${name}.rows`, matrix.rows, rows);
  checkEqual(`${name}.cols`, matrix.cols, cols);
  checkInteger(`${name}.row_offset`, matrix.row_offset, cols, INT32_MAX);
  return matrix.row_offset;
}

export interface CubeSizes {
  readonly format: number;
  readonly height: number;
  readonly width: number;
  readonly depth: number;
}

export function checkElementCount(name: string, count: number): void {
  if (count > INT32_MAX) refuse(`the element count of ${name}`, count, `be at most ${INT32_MAX}`);
}

/**
 * Reads a cube in one of `formats`. Its offsets must be the dense ones, or those that `padded` gives: a standard
 * kernel's buffer has padding that its sizes do not show.
 */
export function readCube(
  name: string,
  shape: unknown,
  formats: readonly number[],
  padded?: (width: number, depth: number) => Partial<Offsets>,
): CubeSizes {
  const cube = fieldsOf(name, shape, formats.map(cubeKind));
  const { height, width, depth } = cube;
  checkPositive(`${name}.height`, height);
  checkPositive(`${name}.width`, width);
  checkPositive(`${name}.depth`, depth);
  checkElementCount(name, height * width * depth);
  const format = cube.shape_type === SHAPE_CUBE_DWH_T ? DWH : WHD;
  const dense = cubeShape(format, height, width, depth);
  for (const field of OFFSETS) {
    if (![undefined, 0, dense[field], padded?.(width, depth)[field]].includes(cube[field])) {
      refuse(`${name}.${field}`, cube[field], `be ${dense[field]} or left out, as cubes are dense`);
    }
  }
  return { format, height, width, depth };
}
