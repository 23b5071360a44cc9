import { XannError, refuse } from "../runtime/errors.js";

/** What a model may ask for. One that asks for more is refused with `LIMIT_EXCEEDED` before the memory is taken. */
export interface ModelLimits {
  /** The size of the file. Default: 256 MiB. */
  maxFileBytes: number;
  /** The size of one tensor. Default: 64 MiB. */
  maxTensorBytes: number;
  /** The heap that the model holds, also while it loads. Default: 256 MiB. */
  maxHeapBytes: number;
  /** The work of loading and one run. An operation is four multiply-accumulates, or what takes as long. Default: 1.5e9. */
  maxOperations: number;
  /** The tensors of all subgraphs together, and likewise their operators. Default: 16,384. */
  maxTensors: number;
}

const DEFAULT_LIMITS: ModelLimits = {
  maxFileBytes: 2 ** 28,
  maxTensorBytes: 2 ** 26,
  maxHeapBytes: 2 ** 28,
  maxOperations: 1.5e9,
  maxTensors: 2 ** 14,
};

export const MACS_PER_OPERATION = 4;

/** Kernels count elements in 32 bits. */
const LARGEST_TENSOR_BYTES = 2 ** 30;

export function resolveLimits(given: Partial<ModelLimits> = {}): ModelLimits {
  if (typeof given !== "object" || given === null) refuse("the option limits", given, "be an object");
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(limits, name)) refuse("a limit's name", name, `be one of ${Object.keys(limits).join(", ")}`);
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value > 0)) refuse(`the limit ${name}`, value, "be a positive number");
    limits[name as keyof ModelLimits] = value;
  }
  limits.maxTensorBytes = Math.min(limits.maxTensorBytes, LARGEST_TENSOR_BYTES);
  return limits;
}

/** Throws "`what` is `amount`, but the limit `name` is ...". */
export function checkLimit(limits: ModelLimits, name: keyof ModelLimits, what: string, amount: number): void {
  if (!(amount <= limits[name])) {
    throw new XannError("LIMIT_EXCEEDED", `${what} is ${amount}, but the limit ${name} is ${limits[name]}`);
  }
}
