import * as api from "../../../layers/constants.js";
import { matrixShape, vectorShape } from "../../../layers/shapes.js";
import type { ArrayType, TypedArray } from "../../../runtime/arrays.js";
import { XannError } from "../../../runtime/errors.js";
import { choice, count, misuse, parseFlags, path, toggle, type Flags, type Settings } from "../flags.js";
import { dense, padded, scatter, type Layout } from "../layout.js";
import type { Rig } from "../rig.js";
import { VERIFY_FLAG, type Job, type Load, type Testbench } from "../testbench.js";
import { openLayer } from "./layer.js";
import { BANK_PADDING_BYTES } from "./matxvec.js";

const GRU_FLAGS = {
  in_feats: count(256, "4..2048, a multiple of 4"),
  out_feats: count(256, "likewise"),
  membank_padding: toggle(1, "1: pad the matrices' rows in memory"),
  mat_prec: choice<number>(16, [8, 16], "bits of a weight; 8-bit weights are Q7, 16-bit ones Q15"),
  vec_prec: choice<number>(16, [16], "bits of an input, which is Q3.12"),
  verify: VERIFY_FLAG,
  input_file: path("one step for each in_feats values"),
  filter_path: path("a folder with a file NAME.bin for each matrix and bias"),
  output_file: path("where the outputs are written"),
  ref_file: path("expected outputs"),
  prev_h_file: path("the output before the first step; by default zeros"),
};

const LSTM_FLAGS = {
  ...GRU_FLAGS,
  prev_c_file: path("the 32-bit cell state before the first step; by default zeros"),
  output_cell_file: path("where the cell state of each step is written"),
  ref_cell_file: path("expected cell states"),
};

type RecurrentSettings = Settings<typeof GRU_FLAGS> & Partial<Settings<typeof LSTM_FLAGS>>;

interface Kind {
  readonly name: "gru" | "lstm";
  readonly flags: Flags;
  /** The members of the structs: the matrices on the input, those on the state, and the biases. */
  readonly members: readonly [string, string, string];
  readonly precisions: Readonly<Record<number, number>>;
  readonly ids: { readonly weights: number; readonly biases: number; readonly output: number; readonly cell?: number };
}

/** A file of another size holds another precision or other sizes, so it is refused even if it is longer. */
function loadArray(rig: Rig, load: Load, name: string, type: ArrayType, layout: Layout): TypedArray {
  const bytes = load(name);
  const size = layout.length * type.BYTES_PER_ELEMENT;
  if (bytes.length !== size)
    throw new XannError("INVALID_FILE", `${name} has ${bytes.length} bytes, but must have ${size}`);
  const memory = rig.allocate(type, layout.span);
  scatter(bytes, type, layout, memory);
  return memory;
}

function wire(kind: Kind, settings: RecurrentSettings, rig: Rig, load: Load): void {
  const { in_feats, out_feats, mat_prec, vec_prec, membank_padding: pad } = settings;
  const precision = kind.precisions[mat_prec];
  const layer = openLayer(rig, kind.name, {
    in_feats,
    out_feats,
    pad,
    mat_prec,
    vec_prec,
    precision,
    coeff_Qformat: mat_prec - 1,
  });
  const folder = settings.filter_path ?? misuse("--filter_path is missing");
  const state = dense(out_feats);

  const structOf = (names: string, type: ArrayType, layout: Layout, shape: object): object =>
    Object.fromEntries(
      names.split(" ").flatMap((name) => [
        [name, loadArray(rig, load, `${folder}/${name}.bin`, type, layout)],
        [`shape_${name}`, shape],
      ]),
    );
  const matrices = (names: string, columns: number): object => {
    const type = mat_prec === 8 ? Int8Array : Int16Array;
    const stride = columns + (pad * BANK_PADDING_BYTES) / type.BYTES_PER_ELEMENT;
    return structOf(names, type, padded(out_feats, columns, stride), matrixShape(out_feats, columns, stride));
  };
  const [onInput, onState, biases] = kind.members;
  const { ids } = kind;
  layer.set(ids.weights, { ...matrices(onInput, in_feats), ...matrices(onState, out_feats) });
  layer.set(ids.biases, structOf(biases, Int16Array, state, vectorShape(out_feats)));
  if (settings.prev_h_file) layer.set(ids.output, loadArray(rig, load, settings.prev_h_file, Int16Array, state));
  if (settings.prev_c_file) layer.set(ids.cell!, loadArray(rig, load, settings.prev_c_file, Int32Array, state));

  const input = rig.input(Int16Array, dense(in_feats));
  layer.process(input, rig.output(Int16Array, state), vectorShape(in_feats), vectorShape(out_feats));
  if (ids.cell !== undefined) layer.readAfterEachFrame(ids.cell, rig.output(Int32Array, state));
}

function recurrentTestbench(kind: Kind): Testbench {
  const parse = (words: readonly string[]): Job => {
    const settings = parseFlags(kind.flags, words) as RecurrentSettings;
    const { ref_file, ref_cell_file, output_file, output_cell_file } = settings;
    const verify = settings.verify ?? (ref_file || ref_cell_file || !(output_file || output_cell_file));
    // One of the two references is enough.
    const reference = verify && (ref_file || !ref_cell_file) ? { flag: "--ref_file", name: ref_file } : undefined;
    const cellReference = verify && ref_cell_file ? { flag: "--ref_cell_file", name: ref_cell_file } : undefined;
    const output = { name: "output", reference, write: settings.output_file };
    const cell = { name: "cell", reference: cellReference, write: settings.output_cell_file };
    return {
      frames: undefined,
      isRandom: false,
      inputs: [{ read: { flag: "--input_file", name: settings.input_file } }],
      outputs: kind.ids.cell === undefined ? [output] : [output, cell],
      wire: (rig, load) => wire(kind, settings, rig, load),
    };
  };
  const about = `the ${kind.name.toUpperCase()} layer; its filters are ${kind.members.join(" ").replaceAll(" ", ", ")}`;
  return { about, flags: kind.flags, dashes: "--", parse };
}

export const gru = recurrentTestbench({
  name: "gru",
  flags: GRU_FLAGS,
  members: ["w_z w_r w_h", "u_z u_r u_h", "b_z b_r b_h"],
  precisions: { 8: api.XA_NNLIB_GRU_8bx16b, 16: api.XA_NNLIB_GRU_16bx16b },
  ids: { weights: api.XA_NNLIB_GRU_WEIGHT, biases: api.XA_NNLIB_GRU_BIAS, output: api.XA_NNLIB_GRU_RESTORE_CONTEXT },
});

export const lstm = recurrentTestbench({
  name: "lstm",
  flags: LSTM_FLAGS,
  members: ["w_xf w_xi w_xc w_xo", "w_hf w_hi w_hc w_ho", "b_f b_i b_c b_o"],
  precisions: { 8: api.XA_NNLIB_LSTM_8bx16b, 16: api.XA_NNLIB_LSTM_16bx16b },
  ids: {
    weights: api.XA_NNLIB_LSTM_WEIGHT,
    biases: api.XA_NNLIB_LSTM_BIAS,
    output: api.XA_NNLIB_LSTM_RESTORE_CONTEXT_OUTPUT,
    cell: api.XA_NNLIB_LSTM_RESTORE_CONTEXT_CELL,
  },
});
