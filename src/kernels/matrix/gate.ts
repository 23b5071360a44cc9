// Matrix x vector through tanh or the sigmoid: a fused kernel, or a gate of a recurrent layer.

import { ElementType, FloatFunction, Squash } from "../../runtime/generated/abi.js";
import type { Space } from "../../runtime/space.js";
import { vectorCube } from "../engine/description.js";
import type { ResultStage } from "./arithmetic.js";
import { multiply, type Product } from "./multiply.js";

/** A fixed-point `stage` gives Q6.25. */
export function multiplyAndSquash(
  space: Space,
  first: Product,
  second: Product | null,
  stage: ResultStage,
  squash: Squash,
  outputType: ElementType,
  output: number,
): void {
  const { wasm } = space.runtime;
  const { rows } = first;
  const isFloat = outputType === ElementType.Float32;
  const results = space.reserve(4 * rows);
  multiply(space, first, second, vectorCube(isFloat ? outputType : ElementType.Int32, 1, rows), results, stage);
  if (!isFloat) wasm.squashQ25(squash, outputType, output, results, rows);
  else wasm.mapFloats(squash === Squash.Tanh ? FloatFunction.Tanh : FloatFunction.Sigmoid, output, results, rows);
}
