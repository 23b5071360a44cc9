// Matrix products on heap addresses: few vectors read the rows in place, many go through the convolution engine.

import { elementBytes } from "../../runtime/arrays.js";
import { ElementType, RowProduct } from "../../runtime/generated/abi.js";
import { storeStruct, type Space } from "../../runtime/space.js";
import { POINT, vectorCube, type Cube, type OutputStage, type Task } from "../engine/description.js";
import { prepareConvolution, prepareOutputStage } from "../engine/index.js";
import { sumTypeOf } from "../engine/output-stage.js";
import type { ResultStage } from "./arithmetic.js";

/** From this many vectors on, the engine's faster loop pays for packing the matrix. */
const VECTORS_WORTH_PACKING = 8;

/** `sumRows` writes four sums at a time. */
const SPARE_SUMS = 3;

/** A matrix and the vectors that it multiplies, each of `columns` elements. */
export interface Product extends Readonly<RowProduct> {
  readonly vectors: number;
  readonly vectorCount: number;
  readonly vectorStride: number;
}

export function runTask(space: Space, task: Task, output: number, input: number): void {
  task.run(output, input, space.reserve(task.scratchBytes));
}

function sumInPlace(space: Space, product: Product, sumType: ElementType, sums: number, accumulate: boolean): void {
  const struct = storeStruct(space, RowProduct, product);
  const sumsStep = product.rows * elementBytes(sumType);
  const vectorStep = product.vectorStride * elementBytes(product.inputType);
  for (let i = 0; i < product.vectorCount; i++) {
    space.runtime.wasm.sumRows(struct, sumType, sums + i * sumsStep, product.vectors + i * vectorStep, accumulate);
  }
}

function multiplyPacked(space: Space, product: Product, output: Cube, address: number, stage: OutputStage): void {
  const task = prepareConvolution(space, {
    input: vectorCube(product.inputType, product.vectorCount, product.columns, product.vectorStride),
    inputZeroBias: product.inputZeroBias,
    weights: {
      type: product.weightType,
      address: product.matrix,
      zeroBias: product.weightZeroBias,
      filterStride: product.rowStride,
      rowStride: product.columns,
      columnStride: product.columns,
      channelStride: 1,
    },
    rows: POINT,
    columns: POINT,
    output,
    stage,
  });
  runTask(space, task, address, product.vectors);
}

/** Finishes the sums of `first`, plus those of `second`. With a `second`, each has one vector. */
export function multiply(
  space: Space,
  first: Product,
  second: Product | null,
  output: Cube,
  address: number,
  stage: ResultStage,
): void {
  if (first.vectorCount >= VECTORS_WORTH_PACKING) return multiplyPacked(space, first, output, address, stage);
  const sumType = sumTypeOf(stage, output);
  const sums = space.reserve((first.vectorCount * first.rows + SPARE_SUMS) * elementBytes(sumType));
  sumInPlace(space, first, sumType, sums, false);
  if (second !== null) sumInPlace(space, second, sumType, sums, true);
  runTask(space, prepareOutputStage(space, sumType, output, stage), address, sums);
}

/** The address of the raw 32-bit sums, `[vector][row]`. */
export function sumProducts(space: Space, product: Product): number {
  const { vectorCount, rows } = product;
  const sums = space.reserve(4 * (vectorCount * rows + SPARE_SUMS));
  if (vectorCount < VECTORS_WORTH_PACKING) sumInPlace(space, product, ElementType.Int32, sums, false);
  else {
    const output = vectorCube(ElementType.Int32, vectorCount, rows);
    multiplyPacked(space, product, output, sums, { kind: "sums", accumulate: false });
  }
  return sums;
}
