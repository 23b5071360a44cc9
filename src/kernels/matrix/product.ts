// Checks the arguments that describe a matrix product. Each family has its own names for them.

import type { TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { checkPositive } from "../checks.js";
import { vectorCube } from "../engine/description.js";
import { checkZeroBias, type Arithmetic } from "./arithmetic.js";
import { multiply, type Product } from "./multiply.js";
import type { Operands } from "./operands.js";

export interface ProductNames {
  readonly matrix: string;
  readonly vectors: string;
  readonly rows: string;
  readonly columns: string;
  readonly rowStride: string;
  readonly weightZeroBias: string;
  readonly inputZeroBias: string;
}

export const FIRST_PRODUCT: ProductNames = {
  matrix: "p_mat1",
  vectors: "p_vec1",
  rows: "rows",
  columns: "cols1",
  rowStride: "row_stride1",
  weightZeroBias: "mat1_zero_bias",
  inputZeroBias: "vec1_zero_bias",
};

export const SECOND_PRODUCT: ProductNames = {
  matrix: "p_mat2",
  vectors: "p_vec2",
  rows: "rows",
  columns: "cols2",
  rowStride: "row_stride2",
  weightZeroBias: "mat2_zero_bias",
  inputZeroBias: "vec2_zero_bias",
};

export type ZeroBiases = Pick<Arithmetic, "inputZeroBias" | "weightZeroBias">;

interface ProductArguments {
  readonly matrix: TypedArray;
  readonly rows: number;
  readonly columns: number;
  readonly rowStride: number;
  readonly zeroBiases: ZeroBiases;
  /** One array, or for `batch` an array for each vector. */
  readonly vectors: TypedArray | readonly TypedArray[];
  /** Without it there is one vector. */
  readonly many?: { readonly count: number; readonly stride: number; readonly batch?: boolean };
}

export function bindProduct(operands: Operands, names: ProductNames, args: ProductArguments): Product {
  const { call, types, rules } = operands;
  const { rows, columns, rowStride, many } = args;
  const { weightZeroBias, inputZeroBias } = args.zeroBiases;
  checkPositive(names.rows, rows);
  checkPositive(names.columns, columns);
  checkPositive(names.rowStride, rowStride);
  if (rowStride < columns) refuse(names.rowStride, rowStride, `be at least ${names.columns}, which is ${columns}`);
  call.strictMultiple(names.columns, columns, rules.columnMultiple ?? 1);
  call.strictMultiple(names.rowStride, rowStride, rules.columnMultiple ?? 1);
  checkZeroBias(names.weightZeroBias, weightZeroBias, types.weights);
  checkZeroBias(names.inputZeroBias, inputZeroBias, types.input);
  if (many) checkPositive("vec_count", many.count);

  const vectorCount = many?.count ?? 1;
  const vectorStride = vectorCount > 1 ? many!.stride : columns;
  return {
    weightType: types.weights,
    matrix: operands.weights(names.matrix, args.matrix, (rows - 1) * rowStride + columns),
    rows,
    columns,
    rowStride: rows > 1 ? rowStride : columns,
    weightZeroBias,
    inputType: types.input,
    inputZeroBias,
    vectors: many?.batch
      ? operands.inputList(names.vectors, args.vectors as TypedArray[], vectorCount, columns)
      : operands.input(names.vectors, args.vectors as TypedArray, (vectorCount - 1) * vectorStride + columns),
    vectorCount,
    vectorStride,
  };
}

/** Binds `p_out` and `p_bias`, and computes one dense output vector. */
export function multiplyVector(
  operands: Operands,
  p_out: TypedArray,
  first: Product,
  second: Product | null,
  p_bias: TypedArray | null,
  arithmetic: Arithmetic,
): void {
  const { rows } = first;
  const stage = arithmetic.stage(operands, operands.bias("p_bias", p_bias, rows), rows);
  const output = operands.output("p_out", p_out, rows);
  multiply(operands.call, first, second, vectorCube(operands.types.output, 1, rows), output, stage);
}
