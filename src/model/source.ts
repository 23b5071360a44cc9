import type { NN } from "../nn.js";
import { bytesOf } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import { runtimeOf, type Runtime } from "../runtime/runtime.js";
import type { Node } from "./file/graph.js";
import { checkLimit, resolveLimits, type ModelLimits } from "./limits.js";
import { adaptCustomOperator, type CustomOperator } from "./operators/custom.js";
import type { Accelerator } from "./operators/linear/accelerator.js";
import type { Operator } from "./operators/operator.js";
import { builtInOperators } from "./operators/registry.js";

export interface ModelOptions {
  /** Operators of your own, by the name that the model uses. They take precedence over those that are built in. */
  operators?: Readonly<Record<string, CustomOperator>>;
  /** Raises or lowers some of the limits. */
  limits?: Partial<ModelLimits>;
}

/** What the package's own tools may ask for. */
export interface Hooks {
  /** Default: `true`. */
  readonly fuse?: boolean;
  /** `false` gives each tensor a heap block of its own, whose bounds can be watched. Default: `true`. */
  readonly shareMemory?: boolean;
  readonly accelerate?: Accelerator;
}

/** The checked arguments of `loadModel`: all that it takes to compile the model, also a second time. */
export interface Source extends Hooks {
  readonly runtime: Runtime;
  /** A copy, so that the caller may reuse the original. */
  readonly bytes: Uint8Array;
  readonly limits: ModelLimits;
  findOperator(node: Node): Operator | undefined;
  isBuiltIn(node: Node): boolean;
}

/** The one custom operator of TFLM's that is built in. */
const BUILT_IN_CUSTOM = "CIRCULAR_BUFFER";

function copyFile(file: unknown, limits: ModelLimits): Uint8Array {
  const isBuffer = /ArrayBuffer]$/.test(Object.prototype.toString.call(file));
  if (!isBuffer && !ArrayBuffer.isView(file)) {
    refuse("loadModel: bytes", file, "be the contents of a .tflite file, as a Uint8Array or an ArrayBuffer");
  }
  const { byteLength } = file as ArrayBuffer;
  checkLimit(limits, "maxFileBytes", "the size of the file", byteLength);
  // A detached buffer has the length 0, and allows no view.
  if (byteLength === 0) return new Uint8Array(0);
  return (isBuffer ? new Uint8Array(file as ArrayBuffer) : bytesOf(file as ArrayBufferView)).slice();
}

function adaptOperators(operators: ModelOptions["operators"] = {}): Map<string, Operator> {
  if (Object.prototype.toString.call(operators) !== "[object Object]") {
    refuse("the option operators", operators, "be an object that maps names to functions");
  }
  return new Map(
    Object.entries(operators).map(([name, create]) => {
      if (typeof create !== "function") refuse(`the operator ${name}`, create, "be a function");
      return [name, adaptCustomOperator(name, create)];
    }),
  );
}

export function createSource(nn: NN, file: Uint8Array | ArrayBuffer, options: ModelOptions, hooks: Hooks): Source {
  const runtime = runtimeOf(nn);
  if (typeof options !== "object" || options === null) refuse("options", options, "be an object");
  for (const name of Object.keys(options)) {
    if (name !== "operators" && name !== "limits") refuse("an option's name", name, "be operators or limits");
  }
  const limits = resolveLimits(options.limits);
  const own = adaptOperators(options.operators);
  const builtIn = builtInOperators();
  const isBuiltIn = ({ type, isCustom }: Node): boolean =>
    builtIn.has(type) && !own.has(type) && isCustom === (type === BUILT_IN_CUSTOM);
  const findOperator = (node: Node): Operator | undefined => (isBuiltIn(node) ? builtIn : own).get(node.type);
  return { ...hooks, runtime, bytes: copyFile(file, limits), limits, findOperator, isBuiltIn };
}
