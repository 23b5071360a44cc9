import { version } from "../../package.json";
import type { Call } from "../kernels/call.js";
import type { ErrorLog } from "../kernels/guard.js";
import { cnnLayer, type CnnFunctions } from "./cnn.js";
import { gruLayer, type GruFunctions } from "./gru.js";
import type { Host } from "./handle.js";
import { layerFunctions } from "./layer.js";
import { lstmLayer, type LstmFunctions } from "./lstm.js";

/** What library this is. */
export interface IdentificationFunctions {
  /** The library's name, "xann". */
  xa_nnlib_get_lib_name_string: () => string;
  /** The package's version. */
  xa_nnlib_get_lib_version_string: () => string;
  /** The version of the C library whose API this one follows, "1.8". */
  xa_nnlib_get_lib_api_version_string: () => string;
}

type LayerFunctions = GruFunctions & LstmFunctions & CnnFunctions;

/** The `xa_nnlib_*` functions. */
export type Layers = IdentificationFunctions & LayerFunctions;

export function createLayers(call: Call, errors: ErrorLog): Layers {
  const host: Host = { call, id: (Math.random() * 2 ** 32) | 1 };
  const functions = {
    ...layerFunctions(host, errors, gruLayer()),
    ...layerFunctions(host, errors, lstmLayer()),
    ...layerFunctions(host, errors, cnnLayer()),
  };
  return {
    xa_nnlib_get_lib_name_string: () => "xann",
    xa_nnlib_get_lib_version_string: () => version,
    xa_nnlib_get_lib_api_version_string: () => "1.8",
    ...(functions as unknown as LayerFunctions),
  };
}
