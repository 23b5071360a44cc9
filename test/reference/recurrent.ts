// The GRU's and the LSTM's equations on real numbers.
import { dot } from "./products.js";

type Vector = readonly number[];

/** Dense matrices and biases, by the names of the API's structs. */
type Parameters = Record<string, Vector>;

const sigmoid = (x: number) => 1 / (1 + Math.exp(-x));

function gate(squash: (x: number) => number, w: Vector, x: Vector, u: Vector, h: Vector, bias: Vector) {
  return bias.map((b, n) => squash(dot(w, n * x.length, x, 0, x.length) + dot(u, n * h.length, h, 0, h.length) + b));
}

interface State {
  h: Vector;
  c: Vector;
}

export function gruStep(p: Parameters, x: Vector, { h, c }: State): State {
  const z = gate(sigmoid, p.w_z, x, p.u_z, h, p.b_z);
  const r = gate(sigmoid, p.w_r, x, p.u_r, h, p.b_r);
  const g = gate(
    Math.tanh,
    p.w_h,
    x,
    p.u_h,
    h.map((value, n) => r[n] * value),
    p.b_h,
  );
  return { h: h.map((value, n) => z[n] * g[n] + (1 - z[n]) * value), c };
}

/** `cellLimit` is where the cell's format saturates. */
export function lstmStep(p: Parameters, x: Vector, { h, c }: State, cellLimit = Infinity): State {
  const f = gate(sigmoid, p.w_xf, x, p.w_hf, h, p.b_f);
  const i = gate(sigmoid, p.w_xi, x, p.w_hi, h, p.b_i);
  const g = gate(Math.tanh, p.w_xc, x, p.w_hc, h, p.b_c);
  const o = gate(sigmoid, p.w_xo, x, p.w_ho, h, p.b_o);
  const cell = c.map((value, n) => Math.max(-cellLimit, Math.min(f[n] * value + i[n] * g[n], cellLimit)));
  return { h: cell.map((value, n) => o[n] * Math.tanh(value)), c: cell };
}
