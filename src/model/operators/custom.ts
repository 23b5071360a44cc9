import { refuse } from "../../runtime/errors.js";
import { ALL_TYPES, arrayTypeNamed, copyElements, infoOf, isConstant, valuesOf, viewOf } from "../tensor.js";
import type { Tensor, TensorData, TensorInfo } from "../tensor.js";
import type { Operator, Preparation, Step } from "./operator.js";

/** One use of your operator in a model. */
export interface CustomNode {
  /** `null` is an optional input that is left out. */
  readonly inputs: readonly (TensorInfo | null)[];
  readonly outputs: readonly TensorInfo[];
  /** The bytes of `custom_options`, usually a FlexBuffer. */
  readonly customOptions: Uint8Array;
  /** The fields of a builtin operator's options, numbered from 0 as in the schema. An absent one gives `fallback`, or 0. */
  readonly builtinOptions: {
    byte(field: number, fallback?: number): number;
    int(field: number, fallback?: number): number;
    float(field: number, fallback?: number): number;
  };
}

/**
 * An operator of your own. It is called for each of its nodes as the model loads, and returns the function that
 * fills `outputs` in each run. What either throws reaches the caller unchanged.
 */
export type CustomOperator = (
  node: CustomNode,
) => (inputs: readonly (TensorData | null)[], outputs: readonly TensorData[]) => void;

/** The user's function, and arrays of its own, so that it can keep them and never sees the heap. */
interface Instance {
  readonly compute: ReturnType<CustomOperator>;
  readonly inputs: readonly (TensorData | null)[];
  readonly outputs: readonly TensorData[];
}

function instantiate(op: Preparation, create: CustomOperator, inputs: (Tensor | null)[], outputs: Tensor[]): Instance {
  const { type, options, customOptions } = op.node;
  const compute = create({
    inputs: inputs.map((tensor) => tensor && infoOf(tensor)),
    outputs: outputs.map(infoOf),
    customOptions: customOptions.slice(),
    builtinOptions: {
      byte: (field, fallback) => options.byte(field, fallback),
      int: (field, fallback) => options.int(field, fallback),
      float: (field, fallback) => options.float(field, fallback),
    },
  });
  if (typeof compute !== "function") refuse(`the result of the operator ${type}`, compute, "be a function");
  const arrayFor = (tensor: Tensor): TensorData =>
    isConstant(tensor) ? valuesOf(tensor) : (new (arrayTypeNamed(tensor.type))(tensor.count) as TensorData);
  return {
    compute,
    inputs: Object.freeze(inputs.map((tensor) => tensor && arrayFor(tensor))),
    outputs: Object.freeze(outputs.map(arrayFor)),
  };
}

export function adaptCustomOperator(name: string, create: CustomOperator): Operator {
  // `trace` may prepare a node again, and must meet the same function.
  const instances = new Map<string, Instance>();
  return {
    name,
    types: ALL_TYPES,
    mainInput: null,
    prepare(op): Step {
      const inputs = op.node.inputs.map((tensor, i) => tensor && (tensor.data ? op.peek(i) : op.input(i)));
      const outputs = op.node.outputs.map((_, i) => op.output(i));
      for (const tensor of [...inputs, ...outputs]) op.countOperations(4 * (tensor?.byteLength ?? 0));
      op.countOperations(4 * op.node.customOptions.length);
      // The function may have state of its own, so it must not be folded.
      op.state(0);
      const instance = instances.get(op.place) ?? instantiate(op, create, inputs, outputs);
      instances.set(op.place, instance);

      const { compute } = instance;
      const views: TensorData[] = [];
      const viewAt = (at: number, tensor: Tensor): TensorData => (views[at] ??= viewOf(op.runtime.heap, tensor));
      return () => {
        for (let i = 0; i < inputs.length; i++) {
          if (inputs[i] && !inputs[i]!.data) copyElements(instance.inputs[i]!, viewAt(i, inputs[i]!));
        }
        compute(instance.inputs, instance.outputs);
        for (let i = 0; i < outputs.length; i++) {
          copyElements(viewAt(inputs.length + i, outputs[i]), instance.outputs[i]);
        }
      };
    },
  };
}
