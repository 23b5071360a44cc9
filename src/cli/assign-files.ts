import type { TensorInfo } from "../model/index.js";
import { formatTensor } from "./fit/reading.js";
import { UsageError } from "./session.js";

/** The file of each tensor. "NAME=FILE" and "INDEX=FILE" go to that tensor, and plain files to the others in order. */
export function assignFiles(
  role: "input" | "output",
  given: readonly string[],
  tensors: readonly TensorInfo[],
): (string | undefined)[] {
  const paths: (string | undefined)[] = tensors.map(() => undefined);
  const plain: string[] = [];
  for (const text of given) {
    const prefixes = tensors.map(({ name }, index) =>
      [`${name}=`, `${index}=`].find((prefix) => text.startsWith(prefix)),
    );
    const index = prefixes.findIndex((prefix) => prefix !== undefined);
    if (index < 0) plain.push(text);
    else if (paths[index] !== undefined) throw new UsageError(`--${role} is given twice for ${role} ${index}`);
    else paths[index] = text.slice(prefixes[index]!.length);
  }
  const assigned = paths.map((path) => path ?? plain.shift());
  if (plain.length > 0)
    throw new UsageError(`--${role} is given ${given.length} times, but ${listTensors(role, tensors)}`);
  return assigned;
}

export function listTensors(role: "input" | "output", tensors: readonly TensorInfo[]): string {
  const items = tensors.map((tensor) => `${JSON.stringify(tensor.name)} (${formatTensor(tensor)})`);
  if (items.length === 0) return `the model has no ${role}`;
  return `the model's ${items.length === 1 ? `${role} is` : `${role}s are`} ${items.join(", ")}`;
}
