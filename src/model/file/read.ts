import { XannError, printable } from "../../runtime/errors.js";
import { checkLimit, type ModelLimits } from "../limits.js";
import { labelOf, type Tensor } from "../tensor.js";
import { FlatBuffer, NO_FIELD, invalidModel, type Table } from "./flatbuffer.js";
import type { Graph, Node, Subgraph } from "./graph.js";
import { readTensor } from "./read-tensor.js";
import { checkFileKind } from "./recognize.js";
import { operatorName, optionsName } from "./schema.js";

const MODEL = { version: 0, codes: 1, subgraphs: 2, description: 3, buffers: 4, metadata: 6 };
const CODE = { oldBuiltin: 0, custom: 1, builtin: 3 };
const SUBGRAPH = { tensors: 0, inputs: 1, outputs: 2, operators: 3 };
const OPERATOR = { code: 0, inputs: 1, outputs: 2, optionsType: 3, options: 4, customOptions: 5 };
const BUFFER = { data: 0, offset: 1, size: 2 };
const METADATA_NAME = 0;
const SCHEMA_VERSION = 3;
/** Each list of a model may be this many times as long as the limit on tensors. */
const ENTRIES_PER_TENSOR = 16;

type Code = Pick<Node, "type" | "isCustom">;

function readCode(table: Table): Code {
  // Old files have only the first field, which cannot go beyond 127.
  const name = operatorName(Math.max(table.byte(CODE.oldBuiltin), table.int(CODE.builtin)));
  const isCustom = name === "CUSTOM";
  return { type: isCustom ? printable(table.string(CODE.custom)) || name : name, isCustom };
}

/** A large model keeps its buffers behind the FlatBuffer. */
function readBuffer(file: FlatBuffer, table: Table): Uint8Array {
  const offset = table.long(BUFFER.offset);
  if (offset <= 1) return table.bytes(BUFFER.data);
  const size = table.long(BUFFER.size);
  return file.bytes.subarray(file.check(offset, size), offset + size);
}

/** No operator may read what has no value yet, nor overwrite what has one. */
function checkDataFlow({ tensors, inputs, outputs, nodes }: Subgraph): void {
  const defined = new Set(tensors.filter((tensor) => tensor.data || tensor.isVariable || tensor.unsupported));
  const read = (tensor: Tensor | null, reader: string): void => {
    if (!tensor || defined.has(tensor)) return;
    if (tensor.count > 0) invalidModel(`${reader} reads ${labelOf(tensor)}, which has no value by then`);
    tensor.data = new Uint8Array(0);
  };
  const write = (tensor: Tensor, writer: string): void => {
    if (tensor.data || (defined.has(tensor) && !tensor.isVariable && !tensor.unsupported)) {
      invalidModel(`${writer} writes ${labelOf(tensor)}, which already has a value`);
    }
    defined.add(tensor);
  };
  for (const tensor of inputs) write(tensor, "the list of inputs");
  for (const node of nodes) {
    const label = `operator ${node.index} (${node.type})`;
    for (const tensor of node.inputs) {
      // Compilers for accelerators give their custom operator its scratch memory as inputs.
      if (node.isCustom && tensor?.count && !defined.has(tensor)) {
        defined.add(Object.assign(tensor, { unsupported: "nothing writes" }));
      }
      read(tensor, label);
    }
    for (const tensor of node.outputs) write(tensor, label);
  }
  for (const tensor of outputs) read(tensor, "the list of outputs");
}

function readSubgraph(table: Table, index: number, tensors: readonly Tensor[], codes: readonly Code[]): Subgraph {
  const tensorAt = (at: number): Tensor =>
    tensors[at] ?? invalidModel(`subgraph ${index} refers to tensor ${at}, but has ${tensors.length}`);
  const nodes = table.tables(SUBGRAPH.operators).map((operator, index): Node => {
    const code = operator.int(OPERATOR.code);
    const optionsType = operator.byte(OPERATOR.optionsType);
    return {
      index,
      ...(codes[code] ?? invalidModel(`operator ${index} has the code ${code}, but there are ${codes.length}`)),
      inputs: operator.integers(OPERATOR.inputs).map((at) => (at === -1 ? null : tensorAt(at))),
      outputs: operator.integers(OPERATOR.outputs).map(tensorAt),
      optionsName: optionsType === 0 ? null : optionsName(optionsType),
      options: operator.table(optionsType === 0 ? NO_FIELD : OPERATOR.options),
      customOptions: operator.bytes(OPERATOR.customOptions),
    };
  });
  const inputs = table.integers(SUBGRAPH.inputs).map(tensorAt);
  const subgraph = { index, tensors, inputs, outputs: table.integers(SUBGRAPH.outputs).map(tensorAt), nodes };
  checkDataFlow(subgraph);
  return subgraph;
}

/** Checks the length of every list before any is read. */
function checkCounts(model: Table, limits: ModelLimits): void {
  const checkEntries = (what: string, count: number, entries: number = 1): void =>
    checkLimit(
      limits,
      "maxTensors",
      `the number of ${what}${entries > 1 ? ` over ${entries}` : ""}`,
      Math.ceil(count / entries),
    );
  for (const field of [MODEL.codes, MODEL.subgraphs, MODEL.buffers, MODEL.metadata]) {
    checkEntries("entries in a list", model.length(field), ENTRIES_PER_TENSOR);
  }
  const total = (tables: Table[], ...fields: number[]): number =>
    tables.reduce((sum, table) => fields.reduce((inner, field) => inner + table.length(field), sum), 0);
  const subgraphs = model.tables(MODEL.subgraphs);
  checkEntries("tensors", total(subgraphs, SUBGRAPH.tensors));
  checkEntries("operators", total(subgraphs, SUBGRAPH.operators));
  checkEntries("inputs and outputs", total(subgraphs, SUBGRAPH.inputs, SUBGRAPH.outputs));
  const operators = subgraphs.flatMap((subgraph) => subgraph.tables(SUBGRAPH.operators));
  checkEntries("operands", total(operators, OPERATOR.inputs, OPERATOR.outputs), ENTRIES_PER_TENSOR);
}

/** Reads and checks a `.tflite` file. Constants remain views of `bytes`. */
export function readGraph(bytes: Uint8Array, limits: ModelLimits): Graph {
  checkFileKind(bytes);
  const file = new FlatBuffer(bytes);
  const model = file.root();
  const version = model.int(MODEL.version);
  if (version !== SCHEMA_VERSION) invalidModel(`its schema version is ${version}, but must be ${SCHEMA_VERSION}`);
  checkCounts(model, limits);
  if (model.tables(MODEL.metadata).some((entry) => entry.string(METADATA_NAME) === "COMPRESSION_METADATA")) {
    throw new XannError("UNSUPPORTED_MODEL", "the model has compressed tensors, which are not supported");
  }

  const codes = model.tables(MODEL.codes).map(readCode);
  const buffers = model.tables(MODEL.buffers).map((table) => readBuffer(file, table));
  const subgraphs = model.tables(MODEL.subgraphs).map((table, index) => {
    const tensors = table.tables(SUBGRAPH.tensors).map((tensor, at) => readTensor(tensor, at, buffers, limits));
    return readSubgraph(table, index, tensors, codes);
  });
  if (subgraphs.length === 0) invalidModel("it has no subgraph");
  return { description: printable(model.string(MODEL.description)), subgraphs };
}
