// The six functions that every kind of layer has.

import type { TypedArray } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import { SCRATCH_BYTES } from "../kernels/call.js";
import type { ErrorLog } from "../kernels/guard.js";
import type { Scratch } from "../kernels/types.js";
import { XA_NNLIB_FATAL_MEM_ALLOC, XA_NNLIB_NO_ERROR } from "./constants.js";
import { BUFFER_ALIGNMENT, LayerError, blame, checkPointer, checkStruct, checkWritable } from "./errors.js";
import { Handle, handleBytes, initialize, type AnySettings, type HandleFormat, type Host } from "./handle.js";
import type { xa_nnlib_shape_t } from "./shapes.js";

/** `XA_NNLIB_NO_ERROR`, or a negative `XA_NNLIB_*_FATAL_*` code. A bad call changes nothing, and sets `nn.lastError`. */
export type LayerStatus = number;

/** A number of bytes, or a negative `XA_NNLIB_*_FATAL_*` code. */
export type SizeQuery<Config> = (config: Config) => number;

export type Init<Config> = (handle: Uint8Array, config: Config) => LayerStatus;

export type Configure<Params> = (handle: Uint8Array, param_id: number, params: Params) => LayerStatus;

export type Process<Data, OutShape = xa_nnlib_shape_t> = (
  handle: Uint8Array,
  scratch: Scratch,
  input: Data,
  output: Data,
  p_in_shape: xa_nnlib_shape_t,
  p_out_shape: OutShape,
) => LayerStatus;

export interface Parameter<Settings extends AnySettings> {
  get(handle: Handle<Settings>, params: unknown): void;
  /** Absent if it is read-only. */
  set?(handle: Handle<Settings>, params: unknown): void;
}

export interface Layer<Settings extends AnySettings> extends HandleFormat<Settings> {
  readConfig(config: unknown, host: Host): Settings;
  /** By `param_id`. */
  readonly parameters: ReadonlyMap<number, Parameter<Settings>>;
  readonly invalidParamId: number;
  outputShape(settings: Settings): xa_nnlib_shape_t;
  process(handle: Handle<Settings>, input: TypedArray, output: TypedArray, inShape: unknown, outShape: unknown): void;
}

function writeStruct(name: string, struct: unknown, fields: object): void {
  checkStruct(name, struct);
  checkWritable(name, struct);
  Object.assign(struct, fields);
}

/** A parameter that is read as a struct. */
export function structParameter<Settings extends AnySettings>(
  fieldsOf: (handle: Handle<Settings>) => object,
  set?: Parameter<Settings>["set"],
): Parameter<Settings> {
  return { get: (handle, params) => writeStruct("params", params, fieldsOf(handle)), set };
}

type AnyFunction = (...args: never[]) => number | void;

function bodiesOf<Settings extends AnySettings>(host: Host, layer: Layer<Settings>): Record<string, AnyFunction> {
  const configure = (access: "get" | "set") => (bytes: Uint8Array, param_id: number, params: unknown) => {
    const handle = new Handle(host, layer, bytes);
    if (params === null) refuse("params", params, "not be null");
    const method = layer.parameters.get(param_id)?.[access];
    if (method) return method(handle, params);
    const choices = [...layer.parameters].filter(([, parameter]) => parameter[access]).map(([id]) => id);
    blame(layer.invalidParamId, () => refuse("param_id", param_id, `be one of ${choices.join(", ")} to ${access} it`));
  };
  return {
    get_persistent_fast: (config: unknown) => handleBytes(layer, layer.readConfig(config, host)),
    get_scratch_fast(config: unknown) {
      layer.readConfig(config, host);
      return SCRATCH_BYTES;
    },
    init(bytes: Uint8Array, config: unknown) {
      checkPointer("handle", bytes, Uint8Array, BUFFER_ALIGNMENT);
      initialize(layer, bytes, layer.readConfig(config, host));
    },
    set_config: configure("set"),
    get_config: configure("get"),
    process(bytes: Uint8Array, scratch: Scratch, input: unknown, output: unknown, inShape: unknown, outShape: unknown) {
      const handle = new Handle(host, layer, bytes);
      checkPointer("scratch", scratch, null, BUFFER_ALIGNMENT);
      checkPointer("input", input, null, BUFFER_ALIGNMENT);
      checkPointer("output", output, null, BUFFER_ALIGNMENT);
      checkStruct("p_in_shape", inShape);
      checkStruct("p_out_shape", outShape);
      checkWritable("p_out_shape", outShape);
      host.call.scratch("scratch", scratch);
      layer.process(handle, input, output, inShape, outShape);
      Object.assign(outShape, layer.outputShape(handle.settings));
    },
  };
}

/** The `xa_nnlib_*` functions of one layer, by name. They return a status where their bodies throw. */
export function layerFunctions<Settings extends AnySettings>(
  host: Host,
  errors: ErrorLog,
  layer: Layer<Settings>,
): Record<string, AnyFunction> {
  const functions: Record<string, AnyFunction> = {};
  for (const [action, body] of Object.entries(bodiesOf(host, layer))) {
    const name = `xa_nnlib_${layer.name}_${action}`;
    functions[name] = (...args) => {
      let succeeded = false;
      try {
        const result = body(...args) ?? XA_NNLIB_NO_ERROR;
        succeeded = true;
        return result;
      } catch (error) {
        errors.report(name, error);
        return error instanceof LayerError ? error.status : XA_NNLIB_FATAL_MEM_ALLOC;
      } finally {
        host.call.end(succeeded);
      }
    };
  }
  return functions;
}
