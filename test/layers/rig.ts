// A recurrent layer with random weights, beside the same weights as real numbers.
import { expect, onTestFinished } from "vitest";
import * as xann from "xann";
import { RandomData } from "../../src/runtime/random.js";
import { instances } from "../support/instances.js";

type Kind = "gru" | "lstm";

export const KINDS: Kind[] = ["gru", "lstm"];

const MEMBERS = {
  gru: { input: "w_z w_r w_h", recurrent: "u_z u_r u_h", biases: "b_z b_r b_h" },
  lstm: { input: "w_xf w_xi w_xc w_xo", recurrent: "w_hf w_hi w_hc w_ho", biases: "b_f b_i b_c b_o" },
};

export const vector = (length: number) => ({ shape_type: xann.SHAPE_VECTOR_T, length });

export function allocForTest(type, length: number, nn = instances.double) {
  const array = nn.alloc(type, length);
  onTestFinished(() => nn.free(array));
  return array;
}

export class Rig {
  readonly nn = instances.double;
  readonly integer = new RandomData(7).integer;
  readonly config;
  readonly weights = {};
  readonly biases = {};
  readonly real = {};
  readonly scratch: Uint8Array;
  handle: Uint8Array;

  constructor(
    readonly kind: Kind,
    config = {},
  ) {
    const defaults = {
      in_feats: 12,
      out_feats: 8,
      pad: 1,
      precision: 0,
      coeff_Qformat: 15,
      cell_Qformat: 25,
      io_Qformat: 12,
    };
    this.config = { ...defaults, ...config };
    const { input, recurrent, biases } = MEMBERS[kind];
    for (const name of input.split(" ")) this.addMatrix(name, this.config.in_feats);
    for (const name of recurrent.split(" ")) this.addMatrix(name, this.config.out_feats);
    for (const name of biases.split(" ")) {
      this.biases[name] = allocForTest(Int16Array, this.config.out_feats);
      this.biases[name].set(this.draw(name, this.config.out_feats, 0.5));
      this.biases[`shape_${name}`] = vector(this.config.out_feats);
    }
    this.scratch = new Uint8Array(this.call("get_scratch_fast", this.config));
    this.handle = this.newHandle();
  }

  /** A constant of this kind of layer, by what follows its prefix. */
  constant(name: string): number {
    return xann[`XA_NNLIB_${this.kind.toUpperCase()}_${name}`] ?? expect.fail(`${name} is not exported`);
  }

  call(action: string, ...args: unknown[]): number {
    return this.nn[`xa_nnlib_${this.kind}_${action}`](...args);
  }

  succeed(action: string, ...args: unknown[]) {
    expect(this.call(action, ...args), this.nn.lastError ?? "").toBe(0);
  }

  newHandle(handle = new Uint8Array(this.call("get_persistent_fast", this.config))) {
    this.succeed("init", handle.fill(0xa5), this.config);
    this.succeed("set_config", handle, this.constant("WEIGHT"), this.weights);
    this.succeed("set_config", handle, this.constant("BIAS"), this.biases);
    return handle;
  }

  /** Values in -1..1. */
  input() {
    const one = 2 ** this.config.io_Qformat;
    return Int16Array.from({ length: this.config.in_feats }, () => this.integer(-one, one - 1));
  }

  step(input: Int16Array, handle = this.handle) {
    const output = new Int16Array(this.config.out_feats);
    this.succeed("process", handle, this.scratch, input, output, vector(input.length), vector(output.length));
    return output;
  }

  private draw(name: string, length: number, bound: number) {
    const one = 2 ** this.config.coeff_Qformat;
    const limit = Math.floor(Math.min(bound, 0.99) * one);
    const values = Array.from({ length }, () => this.integer(-limit, limit));
    this.real[name] = values.map((value) => value / one);
    return values;
  }

  /** Uniform, with a variance of 1 / cols. The padding holds values that must not count. */
  private addMatrix(name: string, cols: number) {
    const { out_feats: rows, precision, pad } = this.config;
    const type = precision === 0 ? Int16Array : Int8Array;
    const row_offset = cols + (16 * pad) / type.BYTES_PER_ELEMENT;
    const matrix = allocForTest(type, rows * row_offset).fill(127);
    this.draw(name, rows * cols, Math.sqrt(3 / cols)).forEach((value, i) => {
      matrix[Math.floor(i / cols) * row_offset + (i % cols)] = value;
    });
    this.weights[name] = matrix;
    this.weights[`shape_${name}`] = { shape_type: xann.SHAPE_MATRIX_T, rows, cols, row_offset };
  }
}
