import type { TypedArray } from "../../../runtime/arrays.js";
import { functionOf } from "../../prototypes.js";
import type { Rig } from "../rig.js";

interface OpenLayer {
  set(id: number, params: unknown): void;
  /** Adds the layer's step to every frame. */
  process(input: TypedArray, output: TypedArray, inputShape: object, outputShape: object): void;
  readAfterEachFrame(id: number, params: TypedArray): void;
}

/** Sets up a layer with its handle and scratch. Any error code throws. */
export function openLayer(rig: Rig, kind: "gru" | "lstm" | "cnn", config: object): OpenLayer {
  const call = (action: string, ...args: unknown[]): number =>
    rig.check(functionOf(rig.nn, `xa_nnlib_${kind}_${action}`)(...args));
  const handle = rig.allocate(Uint8Array, call("get_persistent_fast", config));
  const scratch = rig.allocate(Uint8Array, call("get_scratch_fast", config));
  call("init", handle, config);
  const name = `xa_nnlib_${kind}_process`;
  return {
    set: (id, params) => call("set_config", handle, id, params),
    process: (...args) => rig.steps.push({ name, isTimed: true, run: () => call("process", handle, scratch, ...args) }),
    readAfterEachFrame: (id, params) =>
      rig.steps.push({ name, isTimed: false, run: () => call("get_config", handle, id, params) }),
  };
}
