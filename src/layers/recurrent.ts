// What the GRU and the LSTM share: all but their equations.

import { elementBytes, type TypedArray } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import { ElementType, type Squash } from "../runtime/generated/abi.js";
import { storeArray } from "../runtime/space.js";
import type { Call } from "../kernels/call.js";
import { multiplyAndSquash } from "../kernels/matrix/gate.js";
import type { Product } from "../kernels/matrix/multiply.js";
import { ConfigReader } from "./config.js";
import { XA_NNLIB_FATAL_INVALID_SHAPE, XA_NNLIB_GRU_16bx16b, XA_NNLIB_GRU_8bx16b } from "./constants.js";
import { blame, checkLength, checkPointer, BUFFER_ALIGNMENT } from "./errors.js";
import { structParameter, type Layer, type Parameter } from "./layer.js";
import {
  SETTING_NAMES,
  contextParameter,
  membersOf,
  membersParameter,
  type Gate,
  type Member,
  type RecurrentHandle,
  type Settings,
} from "./recurrent-parameters.js";
import { readVectorLength, vectorShape } from "./shapes.js";

/** The config of a GRU, and most of an LSTM's. A field that is left out takes its default. */
export interface RecurrentConfig {
  /** The input's length: a multiple of 4 in 4..2048. Default: 256. */
  in_feats?: number;
  /** The output's length, likewise. Default: 256. */
  out_feats?: number;
  /** 1, the default, if 16 unused bytes follow each row of weights, else 0. A matrix's `row_offset` decides. */
  pad?: number;
  /** Repeats `precision`, and is not used. */
  mat_prec?: number;
  /** Repeats `precision`, and is not used. */
  vec_prec?: number;
  /** The layer's `16bx16b` constant, the default, or its `8bx16b` one for 8-bit weights. */
  precision?: number;
  /** Fraction bits of the weights and biases, 0..15. Default: 15. */
  coeff_Qformat?: number;
  /** Fraction bits of the input and output, 0..15. Default: 12. */
  io_Qformat?: number;
}

interface Statuses {
  readonly inFeats: number;
  readonly outFeats: number;
  readonly precision: number;
  readonly coeffFormat: number;
  /** Absent for a layer without a cell. */
  readonly cellFormat?: number;
  readonly ioFormat: number;
  readonly padding: number;
  readonly paramId: number;
  readonly insufficientData: number;
  readonly insufficientSpace: number;
}

/** One time step in progress. The arguments and results are addresses. */
export interface Step {
  readonly call: Call;
  readonly settings: Settings;
  /** It starts with the previous output, which the step replaces. */
  readonly state: number;
  /** Gate `index`, of the input and of `recurrent`, in Q15. */
  gate(index: number, squash: Squash, recurrent: number): number;
}

interface RecurrentKind {
  readonly name: "gru" | "lstm";
  readonly statuses: Statuses;
  readonly gates: readonly Gate[];
  /** The `param_id` and the type of each vector of the state, in order. */
  readonly contexts: readonly (readonly [id: number, type: ElementType])[];
  readonly ids: {
    readonly weights: number;
    readonly biases: number;
    readonly inputShape: number;
    readonly outputShape: number;
  };
  /** Reserves no memory once it has begun to change the state. */
  advance(step: Step): void;
}

const { Int8, Int16 } = ElementType;
const MOST_FEATURES = 2048;

const DEFAULTS = {
  in_feats: 256,
  out_feats: 256,
  pad: 1,
  mat_prec: 16,
  vec_prec: 16,
  precision: XA_NNLIB_GRU_16bx16b,
  coeff_Qformat: 15,
  cell_Qformat: 25,
  io_Qformat: 12,
};

function readSettings(config: unknown, statuses: Statuses): Settings {
  const reader = new ConfigReader<typeof DEFAULTS>(config, DEFAULTS);
  const features = (field: "in_feats" | "out_feats", status: number): number => {
    const count = reader.integer(field, 4, MOST_FEATURES, status);
    return count % 4 === 0 ? count : blame(status, () => refuse(`config.${field}`, count, "be a multiple of 4"));
  };
  const inputs = features("in_feats", statuses.inFeats);
  const outputs = features("out_feats", statuses.outFeats);
  // The LSTM's precisions have the same values.
  const precision = reader.integer("precision", XA_NNLIB_GRU_16bx16b, XA_NNLIB_GRU_8bx16b, statuses.precision);
  return {
    inputs,
    outputs,
    weightType: precision === XA_NNLIB_GRU_8bx16b ? Int8 : Int16,
    weightBits: reader.integer("coeff_Qformat", 0, 15, statuses.coeffFormat),
    cellBits: statuses.cellFormat ? reader.integer("cell_Qformat", 0, 26, statuses.cellFormat) : 0,
    dataBits: reader.integer("io_Qformat", 0, 15, statuses.ioFormat),
    pad: reader.integer("pad", 0, 1, statuses.padding),
  };
}

/** A shape says how much its buffer holds, and the array must bear that out. */
function checkBuffer(
  name: string,
  array: TypedArray,
  shapeName: string,
  shape: unknown,
  length: number,
  status: number,
): void {
  checkPointer(name, array, Int16Array, BUFFER_ALIGNMENT);
  const stated = blame(XA_NNLIB_FATAL_INVALID_SHAPE, () => readVectorLength(shapeName, shape));
  blame(status, () => {
    if (stated < length) refuse(`${shapeName}.length`, stated, `be at least ${length}`);
    checkLength(name, array, length);
  });
}

function beginStep(handle: RecurrentHandle, members: readonly Member[], input: number): Step {
  const { settings } = handle;
  const { call } = handle.host;
  const { outputs, weightType, weightBits, dataBits } = settings;
  const bound = members.map(({ name, slot, type, rows, columns }) =>
    handle.bindReference(name, slot, type, rows, columns),
  );
  const product = (slot: number, vectors: number): Product => ({
    weightType,
    matrix: bound[slot].address,
    rows: outputs,
    columns: members[slot].columns,
    rowStride: bound[slot].rowOffset,
    weightZeroBias: 0,
    inputType: Int16,
    inputZeroBias: 0,
    vectors,
    vectorCount: 1,
    vectorStride: 0,
  });
  return {
    call,
    settings,
    state: handle.bindState(),
    gate(index, squash, recurrent) {
      const slot = 3 * index;
      const bias = { type: Int16, address: bound[slot + 2].address };
      // Products have weightBits + dataBits fraction bits, and the activations take 25.
      const stage = { kind: "fixedPoint", bias, biasShift: dataBits, accShift: 25 - weightBits - dataBits } as const;
      const gate = call.reserve(2 * outputs);
      multiplyAndSquash(call, product(slot, input), product(slot + 1, recurrent), stage, squash, Int16, gate);
      return gate;
    },
  };
}

export function recurrentLayer({ name, statuses, gates, contexts, ids, advance }: RecurrentKind): Layer<Settings> {
  const parameters = new Map<number, Parameter<Settings>>();
  let bytesPerOutput = 0;
  for (const [id, type] of contexts) {
    parameters.set(id, contextParameter(type, bytesPerOutput));
    bytesPerOutput += elementBytes(type);
  }
  parameters.set(ids.weights, membersParameter(gates, "weights"));
  parameters.set(ids.biases, membersParameter(gates, "biases"));
  parameters.set(
    ids.inputShape,
    structParameter(({ settings }) => vectorShape(settings.inputs)),
  );
  parameters.set(
    ids.outputShape,
    structParameter(({ settings }) => vectorShape(settings.outputs)),
  );
  return {
    name,
    settingNames: SETTING_NAMES,
    stateBytes: ({ outputs }) => bytesPerOutput * outputs,
    readConfig: (config) => readSettings(config, statuses),
    parameters,
    invalidParamId: statuses.paramId,
    outputShape: ({ outputs }) => vectorShape(outputs),
    process(handle, input, output, inShape, outShape) {
      const { call } = handle.host;
      const { inputs, outputs } = handle.settings;
      checkBuffer("input", input, "p_in_shape", inShape, inputs, statuses.insufficientData);
      checkBuffer("output", output, "p_out_shape", outShape, outputs, statuses.insufficientSpace);
      const target = call.output("output", output, Int16Array, outputs);
      // A copy, so that the output may lie anywhere over the input.
      const source = storeArray(call, input.subarray(0, inputs));
      const step = beginStep(handle, membersOf(gates, handle.settings), source);
      advance(step);
      call.runtime.heap.bytes.copyWithin(target, step.state, step.state + 2 * outputs);
    },
  };
}
