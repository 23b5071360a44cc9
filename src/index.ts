export { createNN, createNNSync, type NN } from "./nn.js";
export { XannError, type XannErrorCode } from "./runtime/errors.js";
export type { NNOptions, Rounding, Simd } from "./runtime/options.js";
export { REDUCE_MAX, REDUCE_MEAN } from "./kernels/basic/reductions.js";
export {
  PREC_8,
  PREC_16,
  PREC_32,
  PREC_64,
  PREC_BOOL,
  PREC_F32,
  PREC_ASYM8U,
  PREC_ASYM8S,
  PREC_SYM8S,
  PREC_ASYM16S,
  PREC_SYM16S,
  PREC_ASYM32S,
} from "./kernels/precision.js";
export * from "./layers/constants.js";
export type { xa_nnlib_cnn_init_config_t } from "./layers/cnn-config.js";
export type { xa_nnlib_gru_biases_t, xa_nnlib_gru_init_config_t, xa_nnlib_gru_weights_t } from "./layers/gru.js";
export type { xa_nnlib_lstm_biases_t, xa_nnlib_lstm_init_config_t, xa_nnlib_lstm_weights_t } from "./layers/lstm.js";
export type { xa_nnlib_shape_t } from "./layers/shapes.js";
