import type { ArrayType, TypedArray } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import type { ElementwiseOperation } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { INT32_MAX, checkPositive } from "../checks.js";
import { elementCount, type Shape } from "../shape.js";
import type { IntegerList } from "../types.js";
import { broadcastShape, broadcastStrides, prepareBroadcast } from "./broadcast.js";
import { storeOperation } from "./operation.js";

/** What a kernel calls its two inputs and their length. */
type OperandNames = readonly [first: string, second: string, count: string];

const BROADCAST_RANK = 4;

/** Binds the three arrays of an elementwise kernel and runs it. One serves all calls of its kernel. */
export class BinaryCall<T extends TypedArray> {
  constructor(
    private readonly call: Call,
    private readonly type: ArrayType<T>,
    readonly operation: ElementwiseOperation,
    private readonly names: OperandNames = ["p_inp1", "p_inp2", "num_elm"],
  ) {}

  dense(p_out: T, first: T, second: T, count: number): void {
    const { call, type, names } = this;
    checkPositive(names[2], count);
    call.wasm.combineElements(
      storeOperation(call, this.operation),
      call.output("p_out", p_out, type, count),
      call.inPlaceInput(names[0], first, type, count),
      call.inPlaceInput(names[1], second, type, count),
      0,
      count,
    );
  }

  broadcast(
    p_out: T,
    p_out_shape: IntegerList,
    first: T,
    p_inp1_shape: IntegerList,
    second: T,
    p_inp2_shape: IntegerList,
  ): void {
    const { call } = this;
    const shape = call.integers("p_out_shape", p_out_shape, BROADCAST_RANK, 1);
    const firstShape = call.integers("p_inp1_shape", p_inp1_shape, BROADCAST_RANK, 1);
    const secondShape = call.integers("p_inp2_shape", p_inp2_shape, BROADCAST_RANK, 1);
    const expected =
      broadcastShape(firstShape, secondShape) ??
      refuse("p_inp2_shape", secondShape, `equal p_inp1_shape, [${firstShape.join(", ")}], wherever neither is 1`);
    if (shape.some((size, axis) => size !== expected[axis])) {
      refuse("p_out_shape", shape, `be [${expected.join(", ")}], the larger of p_inp1_shape and p_inp2_shape`);
    }
    const count = elementCount(shape);
    if (count <= INT32_MAX && elementCount(firstShape) === count && elementCount(secondShape) === count) {
      return this.dense(p_out, first, second, count);
    }
    const firstStrides = broadcastStrides(firstShape, BROADCAST_RANK);
    this.strided(p_out, shape, first, firstStrides, second, broadcastStrides(secondShape, BROADCAST_RANK));
  }

  /** The shape and the strides have been checked. */
  strided(p_out: T, shape: Shape, first: T, firstStrides: Shape, second: T, secondStrides: Shape): void {
    const { call, type, names } = this;
    const output = call.output("p_out", p_out, type, elementCount(shape));
    const firstAddress = this.bindStrided(names[0], first, shape, firstStrides);
    const secondAddress = this.bindStrided(names[1], second, shape, secondStrides);
    const bytes = type.BYTES_PER_ELEMENT;
    const { walk, stageBytes } = prepareBroadcast(call, shape, [firstStrides, secondStrides], bytes, bytes);
    const operation = storeOperation(call, this.operation);
    call.wasm.combineBroadcast(operation, walk, call.reserve(stageBytes), output, firstAddress, secondAddress, 0);
  }

  /** Only an input that is laid out like the output may be the output. */
  private bindStrided(name: string, array: T, shape: Shape, strides: Shape): number {
    const { call, type } = this;
    let span = 1;
    let isDense = true;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      isDense &&= shape[axis] === 1 || strides[axis] === span;
      span += (shape[axis] - 1) * strides[axis];
    }
    return isDense ? call.inPlaceInput(name, array, type, span) : call.input(name, array, type, span);
  }
}
