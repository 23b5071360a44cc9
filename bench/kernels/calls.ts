// Elementwise calls so small that the checks and the step into wasm are most of their cost.
import type { Workshop } from "./case.js";

export const CALL_LIMIT_NANOSECONDS = 150;

const LENGTH = 16;
const HALF = 2 ** 30;
/** No power of two, like the multipliers of real models. */
const ODD = 1518500250;

type SetUp = (workshop: Workshop) => () => number;

/** A set-up that gives a call an output and two inputs. */
function onBytes(call: (nn: Workshop["nn"], out: Int8Array, a: Int8Array, b: Int8Array) => number): SetUp {
  return ({ nn, zeros, random }) => {
    const [out, a, b] = [zeros(Int8Array, LENGTH), random(Int8Array, LENGTH), random(Int8Array, LENGTH)];
    return () => call(nn, out, a, b);
  };
}

export const CALL_CASES: readonly (readonly [name: string, setUp: SetUp])[] = [
  [
    "elm_add_f32xf32_f32",
    ({ nn, zeros, random }) => {
      const [out, a, b] = [zeros(Float32Array, LENGTH), random(Float32Array, LENGTH), random(Float32Array, LENGTH)];
      return () => nn.xa_nn_elm_add_f32xf32_f32(out, a, b, LENGTH);
    },
  ],
  ["elm_max_8x8_8", onBytes((nn, out, a, b) => nn.xa_nn_elm_max_8x8_8(out, a, b, LENGTH))],
  ["vec_relu_std_8_8", onBytes((nn, out, a) => nn.xa_nn_vec_relu_std_8_8(out, a, LENGTH))],
  [
    "elm_requantize_asym8s_asym8s",
    onBytes((nn, out, a) => nn.xa_nn_elm_requantize_asym8s_asym8s(out, a, 3, -5, -1, HALF, LENGTH)),
  ],
  [
    "elm_mul_asym8sxasym8s_asym8s",
    onBytes((nn, out, a, b) => nn.xa_nn_elm_mul_asym8sxasym8s_asym8s(out, 3, -6, HALF, -128, 127, a, 5, b, -7, LENGTH)),
  ],
  [
    "elm_add_asym8sxasym8s_asym8s",
    onBytes((nn, out, a, b) =>
      nn.xa_nn_elm_add_asym8sxasym8s_asym8s(out, 3, -19, ODD, -128, 127, a, 5, 0, HALF, b, -7, -1, ODD, 20, LENGTH),
    ),
  ],
  [
    "elm_add_asym8sxasym8s_asym8s, with ties",
    onBytes((nn, out, a, b) =>
      nn.xa_nn_elm_add_asym8sxasym8s_asym8s(out, 3, -19, HALF, -128, 127, a, 5, 0, HALF, b, -7, -1, HALF, 20, LENGTH),
    ),
  ],
];
