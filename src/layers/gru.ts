import { ElementType, Squash } from "../runtime/generated/abi.js";
import * as api from "./constants.js";
import type { Configure, Init, Layer, Process, SizeQuery } from "./layer.js";
import type { Members, Settings } from "./recurrent-parameters.js";
import { recurrentLayer, type RecurrentConfig, type Step } from "./recurrent.js";
import type { xa_nnlib_shape_t } from "./shapes.js";

export type xa_nnlib_gru_init_config_t = RecurrentConfig;

/** Matrices of `out_feats` rows: `w_*` have `in_feats` columns, `u_*` have `out_feats`. */
export type xa_nnlib_gru_weights_t = Members<"w_z" | "u_z" | "w_r" | "u_r" | "w_h" | "u_h", Int16Array | Int8Array>;

/** Vectors of `out_feats` elements. */
export type xa_nnlib_gru_biases_t = Members<"b_z" | "b_r" | "b_h", Int16Array>;

/** A gated recurrent unit on 16-bit data. */
export interface GruFunctions {
  /** The bytes of a GRU's handle, or a negative error code for a bad config. */
  xa_nnlib_gru_get_persistent_fast: SizeQuery<xa_nnlib_gru_init_config_t>;
  /** The bytes of scratch that `xa_nnlib_gru_process` needs here (not on the DSP), or a negative error code. */
  xa_nnlib_gru_get_scratch_fast: SizeQuery<xa_nnlib_gru_init_config_t>;
  /** Sets up `handle`, which is aligned to 8 bytes, with a state of zeros and no weights. It may be repeated. */
  xa_nnlib_gru_init: Init<xa_nnlib_gru_init_config_t>;
  /**
   * Sets `XA_NNLIB_GRU_WEIGHT` or `XA_NNLIB_GRU_BIAS`, whose arrays come from `nn.alloc` and are referenced, or
   * `XA_NNLIB_GRU_RESTORE_CONTEXT`, the previous output, whose `out_feats` values are copied.
   */
  xa_nnlib_gru_set_config: Configure<Int16Array | xa_nnlib_gru_weights_t | xa_nnlib_gru_biases_t>;
  /** Reads into `params` what can be set, or `XA_NNLIB_GRU_INPUT_SHAPE` or `XA_NNLIB_GRU_OUTPUT_SHAPE`. */
  xa_nnlib_gru_get_config: Configure<
    Int16Array | Partial<xa_nnlib_gru_weights_t | xa_nnlib_gru_biases_t | xa_nnlib_shape_t>
  >;
  /**
   * One time step. With input `x` and previous output `h`: `z = sigmoid(w_z x + u_z h + b_z)`, `r` likewise,
   * `g = tanh(w_h x + u_h (r * h) + b_h)`, and the output is `z * g + (1 - z) * h`. Here `z` weighs the candidate, the
   * reverse of Keras and PyTorch. Both shapes are vectors that say what the buffers hold; the output's length is set
   * to `out_feats`. The arrays are aligned to 8 bytes.
   */
  xa_nnlib_gru_process: Process<Int16Array>;
}

function advance({ call, settings, state, gate }: Step): void {
  const { outputs, dataBits } = settings;
  const update = gate(0, Squash.Sigmoid, state);
  const reset = gate(1, Squash.Sigmoid, state);
  call.wasm.applyGate(reset, reset, state, outputs, 15);
  const candidate = gate(2, Squash.Tanh, reset);
  call.wasm.updateGruState(state, update, candidate, outputs, dataBits);
}

export function gruLayer(): Layer<Settings> {
  return recurrentLayer({
    name: "gru",
    statuses: {
      inFeats: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_IN_FEATS,
      outFeats: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_OUT_FEATS,
      precision: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_PRECISION,
      coeffFormat: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_COEFF_QFORMAT,
      ioFormat: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_IO_QFORMAT,
      padding: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_MEMBANK_PADDING,
      paramId: api.XA_NNLIB_GRU_CONFIG_FATAL_INVALID_PARAM_ID,
      insufficientData: api.XA_NNLIB_GRU_EXECUTE_FATAL_INSUFFICIENT_DATA,
      insufficientSpace: api.XA_NNLIB_GRU_EXECUTE_FATAL_INSUFFICIENT_OUTPUT_BUFFER_SPACE,
    },
    gates: [
      ["w_z", "u_z", "b_z"],
      ["w_r", "u_r", "b_r"],
      ["w_h", "u_h", "b_h"],
    ],
    contexts: [[api.XA_NNLIB_GRU_RESTORE_CONTEXT, ElementType.Int16]],
    ids: {
      weights: api.XA_NNLIB_GRU_WEIGHT,
      biases: api.XA_NNLIB_GRU_BIAS,
      inputShape: api.XA_NNLIB_GRU_INPUT_SHAPE,
      outputShape: api.XA_NNLIB_GRU_OUTPUT_SHAPE,
    },
    advance,
  });
}
