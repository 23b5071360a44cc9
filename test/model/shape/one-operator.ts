// Models of a single operator, written by name.
import { writeTflite, type Field, type TensorDescription } from "../../../examples/tflite-writer.js";
import { operatorName, optionsName } from "../../../src/model/file/schema.js";
import { range } from "../../reference/reorg.js";

export interface OneOperator {
  name: string;
  /** Those that are neither constants nor variables are the model's inputs. `null` is left out. */
  inputs: (TensorDescription | null)[];
  outputs: TensorDescription[];
  options?: [name: string, ...fields: Field[]];
  customOptions?: Uint8Array;
}

const codeOf = (nameOf: (code: number) => string, name: string) => range(0, 200).find((code) => nameOf(code) === name);

export function oneOperator({ name, inputs, outputs, options, customOptions }: OneOperator): Uint8Array {
  const tensors = [...inputs.filter(Boolean), ...outputs];
  const indicesOf = (list) => list.map((tensor) => tensors.indexOf(tensor));
  const [table, ...fields] = options ?? [];
  const operator = {
    code: codeOf(operatorName, name) ?? name,
    inputs: indicesOf(inputs),
    outputs: indicesOf(outputs),
    options: options && { type: codeOf(optionsName, table), fields },
    customOptions,
  };
  const fed = inputs.filter((tensor) => tensor && !tensor.data && !tensor.variable);
  return writeTflite({ tensors, operators: [operator], inputs: indicesOf(fed), outputs: operator.outputs });
}

export function integers(values: number[], shape = [values.length]): TensorDescription {
  return { type: "int32", shape, data: Int32Array.from(values) };
}

export const ints = (...values: number[]): Field[] => values.map((int) => ({ int }));
