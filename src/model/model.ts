import type { NN } from "../nn.js";
import { XannError, refuse } from "../runtime/errors.js";
import { compileRunnable } from "./compile/program.js";
import { dequantize, quantize } from "./real-values.js";
import { Runner } from "./runner.js";
import { createSource, type Hooks, type ModelOptions, type Source } from "./source.js";
import { infoOf, type TensorData, type TensorInfo } from "./tensor.js";
import { traceUnfused, type TraceEntry } from "./trace.js";

/** A loaded model. It holds heap memory until `dispose`. */
export interface Model {
  readonly inputs: readonly TensorInfo[];
  readonly outputs: readonly TensorInfo[];
  /**
   * Runs the model on one array for each input, and returns new arrays. Given `outputs`, it fills and returns those,
   * and allocates nothing. A run that throws leaves them, and the model's state, as they were.
   */
  run(inputs: readonly TensorData[]): TensorData[];
  run<Outputs extends readonly TensorData[] | []>(inputs: readonly TensorData[], outputs: Outputs): Outputs;
  /** Runs the model with no operators fused, and returns every output of every operator. */
  trace(inputs: readonly TensorData[]): TraceEntry[];
  /** Any number of real values as elements of `tensor`, one of `inputs` or `outputs`: rounded, and kept in its type. */
  quantize(values: ArrayLike<number>, tensor: TensorInfo): TensorData;
  /** The real values that elements of `tensor`, one of `inputs` or `outputs`, stand for. */
  dequantize(values: TensorData, tensor: TensorInfo): Float32Array;
  /** Brings back the state that the model had just after loading. */
  reset(): void;
  /** Frees the model's memory. Calling it again does nothing; any other call then throws. */
  dispose(): void;
}

/** What stands behind a model, for the package's own tools. */
interface Internals {
  readonly source: Source;
  readonly runner: Runner;
}

const INTERNALS = Symbol.for("xann.model");

export function internalsOf(model: Model): Internals {
  return (model as unknown as { [INTERNALS]: () => Internals })[INTERNALS]();
}

function createModel(loaded: Internals | null): Model {
  const inputs = Object.freeze(loaded!.runner.program.inputs.map(infoOf));
  const outputs = Object.freeze(loaded!.runner.program.outputs.map(infoOf));
  const idle = (): Internals => {
    if (!loaded) throw new XannError("DISPOSED", "the model has been disposed of");
    loaded.runner.checkIdle();
    return loaded;
  };
  const listed = (tensor: TensorInfo): TensorInfo =>
    inputs.includes(tensor) || outputs.includes(tensor)
      ? tensor
      : refuse("tensor", tensor, "be an entry of this model's inputs or outputs");

  const model: Model = {
    inputs,
    outputs,
    run: (values: readonly TensorData[], results?: TensorData[]) => idle().runner.run(values, results),
    trace: (values) => traceUnfused(idle().source, idle().runner, values),
    quantize: (values, tensor) => quantize(idle().source.runtime, values, listed(tensor)),
    dequantize: (values, tensor) => dequantize(idle().source.runtime, values, listed(tensor)),
    reset: () => idle().runner.program.state.reset(),
    dispose() {
      if (loaded) idle().runner.program.release();
      loaded = null;
    },
  };
  return Object.defineProperty(model, INTERNALS, { value: idle });
}

export function loadModelWith(
  nn: NN,
  bytes: Uint8Array | ArrayBuffer,
  options: ModelOptions = {},
  hooks: Hooks = {},
): Model {
  const source = createSource(nn, bytes, options, hooks);
  return createModel({ source, runner: new Runner(compileRunnable(source), source.runtime.heap) });
}

/**
 * Checks a `.tflite` file, packs its weights and plans its memory. The bytes are not needed afterwards.
 * Whatever they are, it returns a model, or throws a `XannError` and holds no memory.
 */
export function loadModel(nn: NN, bytes: Uint8Array | ArrayBuffer, options?: ModelOptions): Model {
  return loadModelWith(nn, bytes, options);
}
