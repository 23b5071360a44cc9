import { elementCount } from "../../../kernels/shape.js";
import type { Tensor } from "../../tensor.js";
import type { Preparation } from "../operator.js";

/** A tensor seen as `[outer][length][inner]`, with the chosen axis in the middle. */
interface AxisView {
  readonly axis: number;
  readonly outer: number;
  readonly length: number;
  readonly inner: number;
}

/** `input` along the one axis that the operator's second input names. */
export function viewAlongAxis(op: Preparation, { shape }: Tensor): AxisView {
  const axes = op.integers(1);
  if (axes.length !== 1) op.invalid(`it has ${axes.length} axes, but needs 1`);
  const axis = op.axis(axes[0], shape.length);
  return {
    axis,
    outer: elementCount(shape.slice(0, axis)),
    length: shape[axis],
    inner: elementCount(shape.slice(axis + 1)),
  };
}
