import { Call } from "./kernels/call.js";
import { ErrorLog } from "./kernels/guard.js";
import { createKernels, type Kernels } from "./kernels/index.js";
import { createLayers, type Layers } from "./layers/index.js";
import type { ArrayType, TypedArray } from "./runtime/arrays.js";
import { resolveOptions, type NNOptions, type Rounding, type Settings, type Simd } from "./runtime/options.js";
import { RUNTIME, createRuntime, createRuntimeSync, type Runtime } from "./runtime/runtime.js";
import { UserArrays } from "./runtime/user-arrays.js";

/** What an instance has besides the C library's functions. */
interface Instance {
  readonly rounding: Rounding;
  /** The build that is live. */
  readonly simd: Simd;
  /** The threads that are live, the caller's included. */
  readonly threads: number;
  /** The bytes of heap that arrays and models hold now. */
  readonly heapBytes: number;
  /** Why the latest bad call was refused, or `null` if there has been none. A good call leaves it as it is. */
  readonly lastError: string | null;
  /**
   * A zero-filled array in the heap, which kernels use without copying. It stays valid until `free`.
   * Its buffer is shared memory, which many Web APIs refuse: `slice()` it for those.
   */
  alloc<T extends TypedArray>(type: ArrayType<T>, length: number): T;
  /** Gives back an array of `alloc`. Neither it nor a view of it may be used afterwards. */
  free(array: TypedArray): void;
}

/** One instance of the library, with a heap of its own. */
export interface NN extends Instance, Kernels, Layers {}

function assemble(runtime: Runtime, settings: Settings): NN {
  const { heap } = runtime;
  const call = new Call(runtime, settings.strict);
  const errors = new ErrorLog(settings.throwOnError);
  const arrays = new UserArrays(heap);
  const ownBytes = heap.bytesInUse;
  const instance: Instance = {
    rounding: runtime.rounding,
    simd: runtime.simd,
    get threads() {
      return runtime.pool?.liveThreads ?? 1;
    },
    get heapBytes() {
      return heap.bytesInUse - ownBytes;
    },
    get lastError() {
      return errors.last;
    },
    alloc: (type, length) => arrays.alloc(type, length),
    free: (array) => arrays.free(array),
  };
  Object.defineProperty(instance, RUNTIME, { value: runtime });
  return Object.assign(instance, createKernels(call, errors), createLayers(call, errors));
}

/** Creates an instance of the library. */
export async function createNN(options: NNOptions = {}): Promise<NN> {
  const settings = resolveOptions(options);
  return assemble(await createRuntime(settings), settings);
}

/** As {@link createNN}, for code that cannot wait, such as an AudioWorklet's. It always runs on one thread. */
export function createNNSync(options: NNOptions = {}): NN {
  const settings = resolveOptions(options);
  return assemble(createRuntimeSync(settings), settings);
}
