import { fileURLToPath } from "node:url";
import { goldenFolder } from "../../src/cli/conform.js";
import { readKernelVector, type KernelVector } from "../../src/conformance/vectors/kernel.js";

export const KERNEL_VECTORS = goldenFolder(fileURLToPath(new URL("../../golden/kernels", import.meta.url)));

export const vectors: KernelVector[] = KERNEL_VECTORS.names.flatMap((name) =>
  (KERNEL_VECTORS.text(name) as string)
    .trim()
    .split("\n")
    .map((line) => readKernelVector(JSON.parse(line))),
);

export function vectorsOf(name: string) {
  return vectors.filter(({ fn }) => fn === name);
}

/** The size query that a vector makes for its scratch. */
export function queryOf(vector: KernelVector) {
  const { scratch } = (vector.args.find((argument) => (argument as { scratch? })?.scratch) ?? {}) as { scratch? };
  return typeof scratch === "object" ? scratch : undefined;
}
