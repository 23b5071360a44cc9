// What LSTM and SVDF share: operands of exact shapes, and dense layers on the convolution engine.

import { POINT, vectorCube, type Bias, type OutputStage, type Task } from "../../../kernels/engine/description.js";
import { prepareConvolution } from "../../../kernels/engine/index.js";
import type { ElementType } from "../../../runtime/generated/abi.js";
import { labelOf, type Constant, type Tensor, type TensorType } from "../../tensor.js";
import { COSTS, countProducts } from "../linear/layer.js";
import type { Preparation } from "../operator.js";

export function constantOperand(op: Preparation, index: number, type: TensorType, shape: readonly number[]): Constant {
  const tensor = op.constant(index);
  op.checkType(tensor, type);
  op.checkShape(tensor, shape);
  return tensor;
}

/** Constant weights that are floats, or have one scale and no zero point. */
export function weightsOperand(op: Preparation, index: number, type: TensorType, shape: readonly number[]): Constant {
  const weights = constantOperand(op, index, type, shape);
  op.checkQuantized(weights);
  if (type !== "float32" && weights.zeroPoint !== 0) op.unsupported(`a zero point in the weights of input ${index}`);
  return weights;
}

/** A variable tensor of `count` elements, which the step updates in place. */
export function stateOperand(op: Preparation, index: number, count: number, ...types: TensorType[]): Tensor {
  const state = op.input(index);
  op.checkType(state, ...types);
  op.checkQuantized(state);
  if (!state.isVariable) op.invalid(`its state, ${labelOf(state)}, is not a variable`);
  if (state.count !== count)
    op.invalid(`its state, ${labelOf(state)}, has ${state.count} elements, but needs ${count}`);
  return state;
}

/** Constants of one type and size, one after another, until `prepare` returns. */
export function stack(op: Preparation, tensors: readonly Constant[]): Bias {
  const { byteLength, elementType } = tensors[0];
  const address = op.temporary.reserve(tensors.length * byteLength);
  tensors.forEach(({ data }, i) => op.runtime.heap.bytes.set(data, address + i * byteLength));
  return { type: elementType, address };
}

/** Multiplies each row of `input` by the stacked matrices, into dense rows of `outputType`, `repeats` times a run. */
export function prepareProduct(
  op: Preparation,
  input: Tensor,
  matrices: readonly Constant[],
  outputType: ElementType,
  stage: OutputStage,
  repeats: number = 1,
): Task {
  const [rows, length] = matrices[0].shape;
  const filters = matrices.length * rows;
  const vectors = input.count / length;
  countProducts(op, repeats * vectors, filters, 1, length);
  op.countOperations(COSTS.task + repeats * COSTS.call + COSTS.packing * filters * length);
  const strides = { filterStride: length, rowStride: length, columnStride: length, channelStride: 1 };
  return prepareConvolution(op.space, {
    input: vectorCube(input.elementType, vectors, length),
    inputZeroBias: input.type === "int8" ? 0 - input.zeroPoint : 0,
    weights: { ...stack(op, matrices), zeroBias: 0, ...strides },
    rows: POINT,
    columns: POINT,
    output: vectorCube(outputType, vectors, filters),
    stage,
  });
}
