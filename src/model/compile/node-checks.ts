import { elementCount } from "../../kernels/shape.js";
import { XannError } from "../../runtime/errors.js";
import { invalidModel, type Table } from "../file/flatbuffer.js";
import type { Node } from "../file/graph.js";
import { checkLimit, type ModelLimits } from "../limits.js";
import { formatShape, isConstant, labelOf, sameShape, valuesOf } from "../tensor.js";
import type { Constant, Tensor, TensorType } from "../tensor.js";

/** Lists of integers are shapes, axes or sizes of parts. */
const MAX_LIST_LENGTH = 2 ** 16;

/** The half of a `Preparation` that only reads and checks. */
export class NodeChecks {
  constructor(
    readonly node: Node,
    private readonly limits: ModelLimits,
  ) {}

  get label(): string {
    return `operator ${this.node.index} (${this.node.type})`;
  }

  invalid(reason: string): never {
    invalidModel(`${this.label}: ${reason}`);
  }

  unsupported(what: string): never {
    throw new XannError("UNSUPPORTED_MODEL", `${what} is not supported`);
  }

  badData(reason: string): never {
    throw new XannError("INVALID_ARGUMENT", `${this.label}: ${reason}`);
  }

  checkCounts(inputs: number | readonly [number, number], outputs: number = 1): void {
    const [least, most] = typeof inputs === "number" ? [inputs, inputs] : inputs;
    const { length } = this.node.inputs;
    if (length < least || length > most) {
      this.invalid(`it has ${length} inputs, but needs ${least === most ? least : `${least} to ${most}`}`);
    }
    if (this.node.outputs.length !== outputs) {
      this.invalid(`it has ${this.node.outputs.length} outputs, but needs ${outputs}`);
    }
  }

  has(index: number): boolean {
    return Boolean(this.node.inputs[index]);
  }

  peek(index: number): Tensor {
    return this.supported(this.node.inputs[index] ?? this.invalid(`input ${index} is missing`));
  }

  constant(index: number): Constant {
    const tensor = this.peek(index);
    return isConstant(tensor) ? tensor : this.unsupported(`an input ${index} that is not a constant`);
  }

  integers(index: number): number[] {
    const tensor = this.constant(index);
    this.checkType(tensor, "int32", "int64");
    if (tensor.count > MAX_LIST_LENGTH) this.invalid(`input ${index} is a list of ${tensor.count} integers`);
    return Array.from<number | bigint, number>(valuesOf(tensor), Number);
  }

  output(index: number = 0): Tensor {
    return this.filled(this.supported(this.node.outputs[index] ?? this.invalid(`output ${index} is missing`)));
  }

  options(name: string): Table {
    const { optionsName, options } = this.node;
    if (optionsName !== null && optionsName !== name)
      this.invalid(`it has ${optionsName}Options, but needs ${name}Options`);
    return options;
  }

  checkShape(tensor: Tensor, shape: readonly number[]): void {
    if (sameShape(tensor.shape, shape)) return;
    const { signature } = tensor;
    const fits = (size: number, axis: number): boolean =>
      signature[axis] === -1 ? size > 0 : size === signature[axis];
    const isOpen = this.node.outputs.includes(tensor) && !tensor.isVariable && shape.length === signature.length;
    // Old converters write a scalar as [1].
    if (tensor.count === 1 && elementCount(shape) === 1 && shape.length + signature.length === 1) return;
    if (!isOpen || !shape.every(fits)) {
      this.invalid(
        `${labelOf(tensor)} has the shape ${formatShape(tensor.shape)}, but must have ${formatShape(shape)}`,
      );
    }
    const count = elementCount(shape);
    checkLimit(this.limits, "maxTensorBytes", `the size of ${labelOf(tensor)}`, count * tensor.elementBytes);
    Object.assign(tensor, { shape: [...shape], count, byteLength: count * tensor.elementBytes });
  }

  replaceShape(output: Tensor, shape: readonly number[]): void {
    if (output.count === elementCount(shape) && !output.isVariable) output.shape = [...shape];
    else this.checkShape(output, shape);
  }

  checkRank(tensor: Tensor, least: number, most: number = least): void {
    const rank = tensor.shape.length;
    if (rank < least || rank > most) {
      this.invalid(
        `${labelOf(tensor)} has ${rank} dimensions, but must have ${least === most ? least : `${least} to ${most}`}`,
      );
    }
  }

  checkType(tensor: Tensor, ...types: readonly TensorType[]): void {
    if (types.includes(tensor.type)) return;
    const { inputs, outputs } = this.node;
    const role = outputs.includes(tensor) ? `output ${outputs.indexOf(tensor)}` : `input ${inputs.indexOf(tensor)}`;
    this.unsupported(`${tensor.type} in place of ${[...new Set(types)].join(" or ")} as ${role}`);
  }

  checkQuantized(...tensors: Tensor[]): void {
    for (const tensor of tensors) {
      const { type, scale, scales } = tensor;
      if (type === "float32") continue;
      if (scales.length > 1) this.unsupported(`a scale for each channel of ${labelOf(tensor)}`);
      if (scale === 0) this.invalid(`${labelOf(tensor)} has no scale, but must be quantized`);
    }
  }

  axis(axis: number, rank: number): number {
    if (!(axis >= -rank && axis < rank)) this.invalid(`its axis is ${axis}, but there are ${rank} dimensions`);
    return axis < 0 ? axis + rank : axis;
  }

  protected filled(tensor: Tensor): Tensor {
    return tensor.count > 0 ? tensor : this.unsupported(`the empty ${labelOf(tensor)}`);
  }

  private supported(tensor: Tensor): Tensor {
    return tensor.unsupported ? this.unsupported(`a tensor that ${tensor.unsupported}`) : tensor;
  }
}
