// The parameters of the GRU and the LSTM: the context, which is copied, and weights and biases, which are referenced.

import { arrayTypeOf, elementBytes, bytesOf } from "../runtime/arrays.js";
import { ElementType } from "../runtime/generated/abi.js";
import { XA_NNLIB_FATAL_INVALID_SHAPE } from "./constants.js";
import { blame, checkLength, checkPointer, checkStruct, type Struct } from "./errors.js";
import type { Handle, Reference } from "./handle.js";
import { structParameter, type Parameter } from "./layer.js";
import { checkVector, matrixShape, readRowOffset, vectorShape, type xa_nnlib_shape_t } from "./shapes.js";

export const SETTING_NAMES = ["inputs", "outputs", "pad", "weightType", "weightBits", "cellBits", "dataBits"] as const;

/** The three `Bits` count fraction bits. */
export type Settings = Record<(typeof SETTING_NAMES)[number], number>;

export type RecurrentHandle = Handle<Settings>;

/** A struct of pointers, each `x` with its `shape_x`. The arrays come from `nn.alloc`; they are null only until set. */
export type Members<Name extends string, Data> = Record<Name, Data | null> & Record<`shape_${Name}`, xa_nnlib_shape_t>;

/** The names of the members that make up a gate. */
export type Gate = readonly [inputWeights: string, stateWeights: string, bias: string];

/** A matrix of weights, or a bias, which is one row. */
export interface Member {
  readonly name: string;
  readonly slot: number;
  readonly struct: "weights" | "biases";
  readonly type: ElementType;
  readonly rows: number;
  readonly columns: number;
}

const PARAMS_ALIGNMENT = 4;
const PADDING_BYTES = 16;

/** In the order of the handle's slots, three for each gate. */
export function membersOf(gates: readonly Gate[], { inputs, outputs, weightType }: Settings): Member[] {
  const members: Member[] = [];
  for (const [inputWeights, stateWeights, bias] of gates) {
    const slot = members.length;
    members.push(
      { name: inputWeights, slot, struct: "weights", type: weightType, rows: outputs, columns: inputs },
      { name: stateWeights, slot: slot + 1, struct: "weights", type: weightType, rows: outputs, columns: outputs },
      { name: bias, slot: slot + 2, struct: "biases", type: ElementType.Int16, rows: 1, columns: outputs },
    );
  }
  return members;
}

function readMember(
  handle: RecurrentHandle,
  params: Struct,
  { name, slot, struct, type, rows, columns }: Member,
): Reference {
  const array = params[name];
  handle.checkReferable(`params.${name}`, array, type);
  return blame(XA_NNLIB_FATAL_INVALID_SHAPE, () => {
    const [shapeName, shape] = [`params.shape_${name}`, params[`shape_${name}`]];
    if (struct === "biases") checkVector(shapeName, shape, columns);
    const rowOffset = struct === "biases" ? columns : readRowOffset(shapeName, shape, rows, columns);
    checkLength(`params.${name}`, array, (rows - 1) * rowOffset + columns);
    return { slot, array, rowOffset };
  });
}

/** Until a matrix is set, its shape is the one that the config's `pad` suggests. */
function describeMember(handle: RecurrentHandle, { name, slot, struct, type, rows, columns }: Member): Struct {
  const reference = handle.reference(slot, type);
  const padding = (handle.settings.pad * PADDING_BYTES) / elementBytes(type);
  const rowOffset = reference?.rowOffset ?? columns + padding;
  return {
    [name]: reference?.array ?? null,
    [`shape_${name}`]: struct === "biases" ? vectorShape(columns) : matrixShape(rows, columns, rowOffset),
  };
}

export function membersParameter(gates: readonly Gate[], struct: Member["struct"]): Parameter<Settings> {
  const membersIn = ({ settings }: RecurrentHandle): Member[] =>
    membersOf(gates, settings).filter((member) => member.struct === struct);
  return structParameter<Settings>(
    (handle) => Object.assign({}, ...membersIn(handle).map((member) => describeMember(handle, member))),
    (handle, params) => {
      checkStruct("params", params);
      handle.setReferences(membersIn(handle).map((member) => readMember(handle, params, member)));
    },
  );
}

/** A vector of the state, which follows `bytesBefore` bytes for each output. */
export function contextParameter(type: ElementType, bytesBefore: number): Parameter<Settings> {
  const views = (handle: RecurrentHandle, params: unknown): [state: Uint8Array, context: Uint8Array] => {
    const { outputs } = handle.settings;
    checkPointer("params", params, arrayTypeOf(type), PARAMS_ALIGNMENT);
    checkLength("params", params, outputs);
    const byteLength = outputs * params.BYTES_PER_ELEMENT;
    return [handle.state(bytesBefore * outputs, byteLength), bytesOf(params, byteLength)];
  };
  return {
    get(handle, params) {
      const [state, context] = views(handle, params);
      context.set(state);
    },
    set(handle, params) {
      const [state, context] = views(handle, params);
      state.set(context);
    },
  };
}
