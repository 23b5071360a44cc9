import { ElementType, Squash } from "../runtime/generated/abi.js";
import * as api from "./constants.js";
import type { Configure, Init, Layer, Process, SizeQuery } from "./layer.js";
import type { Members, Settings } from "./recurrent-parameters.js";
import { recurrentLayer, type RecurrentConfig, type Step } from "./recurrent.js";
import type { xa_nnlib_shape_t } from "./shapes.js";

export interface xa_nnlib_lstm_init_config_t extends RecurrentConfig {
  /** Fraction bits of the 32-bit cell state, 0..26. Default: 25. */
  cell_Qformat?: number;
}

/** Matrices of `out_feats` rows: `w_x*` have `in_feats` columns, `w_h*` have `out_feats`. */
export type xa_nnlib_lstm_weights_t = Members<`w_${"x" | "h"}${"f" | "i" | "c" | "o"}`, Int16Array | Int8Array>;

/** Vectors of `out_feats` elements. */
export type xa_nnlib_lstm_biases_t = Members<"b_f" | "b_i" | "b_c" | "b_o", Int16Array>;

/** A long short-term memory on 16-bit data, forward only and without peepholes. */
export interface LstmFunctions {
  /** The bytes of an LSTM's handle, or a negative error code for a bad config. */
  xa_nnlib_lstm_get_persistent_fast: SizeQuery<xa_nnlib_lstm_init_config_t>;
  /** The bytes of scratch that `xa_nnlib_lstm_process` needs here (not on the DSP), or a negative error code. */
  xa_nnlib_lstm_get_scratch_fast: SizeQuery<xa_nnlib_lstm_init_config_t>;
  /** Sets up `handle`, which is aligned to 8 bytes, with a state of zeros and no weights. It may be repeated. */
  xa_nnlib_lstm_init: Init<xa_nnlib_lstm_init_config_t>;
  /**
   * Sets `XA_NNLIB_LSTM_WEIGHT` or `XA_NNLIB_LSTM_BIAS`, whose arrays come from `nn.alloc` and are referenced, or
   * copies `out_feats` values of `XA_NNLIB_LSTM_RESTORE_CONTEXT_OUTPUT` (16-bit) or `..._CELL` (32-bit).
   */
  xa_nnlib_lstm_set_config: Configure<Int16Array | Int32Array | xa_nnlib_lstm_weights_t | xa_nnlib_lstm_biases_t>;
  /** Reads into `params` what can be set, or `XA_NNLIB_LSTM_INPUT_SHAPE` or `XA_NNLIB_LSTM_OUTPUT_SHAPE`. */
  xa_nnlib_lstm_get_config: Configure<
    Int16Array | Int32Array | Partial<xa_nnlib_lstm_weights_t | xa_nnlib_lstm_biases_t | xa_nnlib_shape_t>
  >;
  /**
   * One time step. With input `x` and previous output `h`: `f = sigmoid(w_xf x + w_hf h + b_f)`, `i` and `o` likewise,
   * `g = tanh(w_xc x + w_hc h + b_c)`. The cell becomes `f * c + i * g`, and the output is `o * tanh(c)`. Both shapes
   * are vectors that say what the buffers hold; the output's length is set to `out_feats`. The arrays are aligned to 8
   * bytes.
   */
  xa_nnlib_lstm_process: Process<Int16Array>;
}

function advance({ call, settings, state, gate }: Step): void {
  const { outputs, cellBits, dataBits } = settings;
  const cell = state + 2 * outputs;
  const forget = gate(0, Squash.Sigmoid, state);
  const input = gate(1, Squash.Sigmoid, state);
  const candidate = gate(2, Squash.Tanh, state);
  const output = gate(3, Squash.Sigmoid, state);
  const cellInQ25 = call.reserve(4 * outputs);
  const squashedCell = call.reserve(2 * outputs);
  call.wasm.updateCell(cell, cellInQ25, forget, input, candidate, outputs, cellBits);
  call.wasm.squashQ25(Squash.Tanh, ElementType.Int16, squashedCell, cellInQ25, outputs);
  call.wasm.applyGate(state, output, squashedCell, outputs, 30 - dataBits);
}

export function lstmLayer(): Layer<Settings> {
  return recurrentLayer({
    name: "lstm",
    statuses: {
      inFeats: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_IN_FEATS,
      outFeats: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_OUT_FEATS,
      precision: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_PRECISION,
      coeffFormat: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_COEFF_QFORMAT,
      cellFormat: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_CELL_QFORMAT,
      ioFormat: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_IO_QFORMAT,
      padding: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_MEMBANK_PADDING,
      paramId: api.XA_NNLIB_LSTM_CONFIG_FATAL_INVALID_PARAM_ID,
      insufficientData: api.XA_NNLIB_LSTM_EXECUTE_FATAL_INSUFFICIENT_DATA,
      insufficientSpace: api.XA_NNLIB_LSTM_EXECUTE_FATAL_INSUFFICIENT_OUTPUT_BUFFER_SPACE,
    },
    gates: [
      ["w_xf", "w_hf", "b_f"],
      ["w_xi", "w_hi", "b_i"],
      ["w_xc", "w_hc", "b_c"],
      ["w_xo", "w_ho", "b_o"],
    ],
    contexts: [
      [api.XA_NNLIB_LSTM_RESTORE_CONTEXT_OUTPUT, ElementType.Int16],
      [api.XA_NNLIB_LSTM_RESTORE_CONTEXT_CELL, ElementType.Int32],
    ],
    ids: {
      weights: api.XA_NNLIB_LSTM_WEIGHT,
      biases: api.XA_NNLIB_LSTM_BIAS,
      inputShape: api.XA_NNLIB_LSTM_INPUT_SHAPE,
      outputShape: api.XA_NNLIB_LSTM_OUTPUT_SHAPE,
    },
    advance,
  });
}
