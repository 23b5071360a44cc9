// Writes a .tflite file from a plain description. It checks nothing, so tests can write broken models too.
// Codes and the order of fields are those of TensorFlow Lite's schema.fbs.
import { Builder } from "flatbuffers";

export const TENSOR_TYPES = {
  float32: 0,
  float16: 1,
  int32: 2,
  uint8: 3,
  int64: 4,
  string: 5,
  bool: 6,
  int16: 7,
  int8: 9,
  float64: 10,
  resource: 13,
  int4: 17,
} as const;

/** One field of a table, tagged with its type in the schema. `null` leaves the field out. */
export type Field =
  | null
  | { byte: number | boolean }
  | { int: number }
  | { long: bigint }
  | { float: number }
  | { string: string }
  | { vector: ArrayBufferView & { length: number } }
  | { table: Field[] }
  | { tables: Field[][] };

export interface TensorDescription {
  name?: string;
  type: keyof typeof TENSOR_TYPES | number;
  shape: readonly number[];
  /** The shape with -1 for dimensions that may vary. */
  shapeSignature?: readonly number[];
  /** Makes the tensor a constant. */
  data?: ArrayBufferView;
  /** One for the tensor, or one for each channel. */
  scale?: number | readonly number[];
  /** The default is 0 for each scale. */
  zeroPoint?: number | readonly number[];
  quantizedDimension?: number;
  variable?: boolean;
}

export interface OperatorDescription {
  /** A value of BuiltinOperator, or the name of a custom operator. */
  code: number | string;
  /** Indices of tensors; -1 is an absent optional input. */
  inputs: readonly number[];
  outputs: readonly number[];
  intermediates?: readonly number[];
  /** `type` is the table's place in the BuiltinOptions union, from 1; `fields` are in the schema's order. */
  options?: { type: number; fields: Field[] };
  customOptions?: Uint8Array;
}

export interface SubgraphDescription {
  name?: string;
  tensors: readonly TensorDescription[];
  operators: readonly OperatorDescription[];
  inputs: readonly number[];
  outputs: readonly number[];
}

const SCHEMA_VERSION = 3;
const CUSTOM_CODE = 32;
const HIGHEST_BYTE_CODE = 127;
const VECTOR_ALIGNMENT = 16;

/** The bytes of a model. The first subgraph is the main one. */
export function writeTflite(...subgraphs: SubgraphDescription[]): Uint8Array {
  const codes = [...new Set(subgraphs.flatMap(({ operators }) => operators.map(({ code }) => code)))];
  const constants = subgraphs.flatMap(({ tensors }) => tensors.flatMap(({ data }) => (data ? [data] : [])));
  const subgraphFields = (subgraph: SubgraphDescription): Field[] => [
    // Buffer 0 is the empty one, for tensors without data.
    {
      tables: subgraph.tensors.map((tensor) =>
        tensorFields(tensor, tensor.data ? constants.indexOf(tensor.data) + 1 : 0),
      ),
    },
    integers(subgraph.inputs),
    integers(subgraph.outputs),
    { tables: subgraph.operators.map((operator) => operatorFields(operator, codes.indexOf(operator.code))) },
    text(subgraph.name),
  ];

  const builder = new Builder();
  builder.forceDefaults(true);
  const model = writeTable(builder, [
    { int: SCHEMA_VERSION },
    { tables: codes.map(codeFields) },
    { tables: subgraphs.map(subgraphFields) },
    null,
    { tables: [[], ...constants.map((data) => [{ vector: bytesOf(data) }])] },
  ]);
  builder.finish(model, "TFL3");
  return builder.asUint8Array().slice();
}

function codeFields(code: number | string): Field[] {
  if (typeof code === "string") return [{ byte: CUSTOM_CODE }, text(code), null, { int: CUSTOM_CODE }];
  return [{ byte: Math.min(code, HIGHEST_BYTE_CODE) }, null, null, { int: code }];
}

function tensorFields(tensor: TensorDescription, buffer: number): Field[] {
  return [
    integers(tensor.shape),
    { byte: typeof tensor.type === "number" ? tensor.type : TENSOR_TYPES[tensor.type] },
    { int: buffer },
    text(tensor.name),
    quantizationField(tensor),
    { byte: tensor.variable ?? false },
    null,
    integers(tensor.shapeSignature),
  ];
}

function quantizationField({ scale, zeroPoint = 0, quantizedDimension = 0 }: TensorDescription): Field {
  if (scale === undefined) return null;
  const scales = [scale].flat();
  const zeroPoints = typeof zeroPoint === "number" ? scales.map(() => zeroPoint) : zeroPoint;
  const vectors = [{ vector: Float32Array.from(scales) }, { vector: BigInt64Array.from(zeroPoints, BigInt) }];
  return { table: [null, null, ...vectors, null, null, { int: quantizedDimension }] };
}

function operatorFields(operator: OperatorDescription, codeIndex: number): Field[] {
  const { options, customOptions } = operator;
  return [
    { int: codeIndex },
    integers(operator.inputs),
    integers(operator.outputs),
    options ? { byte: options.type } : null,
    options ? { table: options.fields } : null,
    customOptions ? { vector: customOptions } : null,
    null,
    null,
    integers(operator.intermediates),
  ];
}

function integers(values?: readonly number[]): Field {
  return values ? { vector: Int32Array.from(values) } : null;
}

function text(string?: string): Field {
  return string === undefined ? null : { string };
}

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function writeTable(builder: Builder, fields: Field[]): number {
  // What a table points to must be written before the table is begun.
  const offsets = fields.map((field) => field && writeReferenced(builder, field));
  builder.startObject(fields.length);
  fields.forEach((field, slot) => {
    if (field === null) return;
    if ("byte" in field) builder.addFieldInt8(slot, Number(field.byte), 0);
    else if ("int" in field) builder.addFieldInt32(slot, field.int, 0);
    else if ("long" in field) builder.addFieldInt64(slot, field.long, 0n);
    else if ("float" in field) builder.addFieldFloat32(slot, field.float, 0);
    else builder.addFieldOffset(slot, offsets[slot]!, 0);
  });
  return builder.endObject();
}

/** The offset of a field's contents, or null for a scalar, which lies in the table itself. */
function writeReferenced(builder: Builder, field: NonNullable<Field>): number | null {
  if ("string" in field) return builder.createString(field.string);
  if ("table" in field) return writeTable(builder, field.table);
  if ("tables" in field) {
    const offsets = field.tables.map((fields) => writeTable(builder, fields));
    builder.startVector(4, offsets.length, 4);
    for (const offset of offsets.reverse()) builder.addOffset(offset);
    return builder.endVector();
  }
  if ("vector" in field) {
    const bytes = bytesOf(field.vector);
    builder.startVector(bytes.length / field.vector.length || 1, field.vector.length, VECTOR_ALIGNMENT);
    // A FlatBuffer is built from its end.
    for (let index = bytes.length - 1; index >= 0; index--) builder.writeInt8(bytes[index]);
    return builder.endVector();
  }
  return null;
}
