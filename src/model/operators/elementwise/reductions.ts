import { SUM_BYTES, meanScaling, prepareReduction, reducedShape } from "../../../kernels/basic/reduce.js";
import { ElementType, Reducer } from "../../../runtime/generated/abi.js";
import { sameQuantization, sameSqueezedShape, type Tensor, type TensorType } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { scalingOf } from "../quantization.js";
import { isQuantizedType } from "./binary.js";

export const REDUCED_TYPES: readonly TensorType[] = ["int8", "uint8", "int16", "float32"];

interface Reduction {
  readonly input: Tensor;
  readonly output: Tensor;
  readonly walk: number;
}

function prepare(op: Preparation, reducer: Reducer): Reduction {
  op.checkCounts(2);
  const input = op.input(0);
  const output = op.output();
  op.checkType(output, input.type);
  const { shape } = input;
  // TFLM reduces a scalar to itself, whatever the axes.
  const axes = shape.length === 0 ? [] : op.integers(1).map((axis) => op.axis(axis, shape.length));
  const reduced = reducedShape(shape, axes, op.options("Reducer").bool(0));
  // TFLM takes the dimensions of size 1 from the file, whatever `keep_dims` says.
  if (!sameSqueezedShape(output.shape, reduced) || output.shape.length === reduced.length)
    op.checkShape(output, reduced);
  const walk = prepareReduction(op.space, reducer, input.elementType, shape, reducedShape(shape, axes, true));
  return { input, output, walk };
}

function floatSumStep(op: Preparation, { input, output, walk }: Reduction, divisor: number): Step {
  const { wasm } = op.runtime;
  return () => {
    wasm.reduceElements(walk, output.address, input.address);
    if (divisor > 1) wasm.divideSums(output.address, output.count, divisor);
  };
}

function quantizedSumStep(op: Preparation, { input, output, walk }: Reduction, divisor: number): Step {
  op.checkQuantized(input, output);
  const ratio = scalingOf(op, input.scale / output.scale);
  const { multiplier, shift } = meanScaling(ratio.multiplier, ratio.shift, divisor);
  const { count, elementType, zeroPoint } = output;
  const zeroSum = Math.imul(input.zeroPoint, input.count / count);
  const sums = op.scratch(count * SUM_BYTES);
  const { wasm } = op.runtime;
  const { Int32 } = ElementType;
  return () => {
    wasm.reduceElements(walk, sums.address, input.address);
    wasm.requantizeElements(
      elementType,
      output.address,
      Int32,
      sums.address,
      count,
      zeroSum,
      multiplier,
      shift,
      zeroPoint,
    );
  };
}

function sum(name: "MEAN" | "SUM"): Operator {
  return {
    name,
    types: REDUCED_TYPES,
    note: "The axes must be constant.",
    prepare(op) {
      const reduction = prepare(op, Reducer.Sum);
      const { input, output } = reduction;
      const divisor = name === "MEAN" ? input.count / output.count : 1;
      return (input.type === "float32" ? floatSumStep : quantizedSumStep)(op, reduction, divisor);
    },
  };
}

function extreme(name: string, reducer: Reducer, types: readonly TensorType[]): Operator {
  return {
    name,
    types,
    note: "The axes must be constant.",
    prepare(op) {
      const { input, output, walk } = prepare(op, reducer);
      if (isQuantizedType(input.type) && !sameQuantization(input, output)) {
        op.unsupported("an output whose scale or zero point differs from the input's");
      }
      const { wasm } = op.runtime;
      return () => wasm.reduceElements(walk, output.address, input.address);
    },
  };
}

export const reductionOperators: readonly Operator[] = [
  sum("MEAN"),
  sum("SUM"),
  extreme("REDUCE_MAX", Reducer.Maximum, REDUCED_TYPES),
  extreme("REDUCE_MIN", Reducer.Minimum, REDUCED_TYPES),
  extreme("REDUCE_ALL", Reducer.Minimum, ["bool"]),
];
