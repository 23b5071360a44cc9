import { elementCount } from "../../kernels/shape.js";
import { highestOf, lowestOf } from "../../runtime/arrays.js";
import { checkLimit, type ModelLimits } from "../limits.js";
import { ALL_TYPES, arrayTypeNamed, elementTypeNamed, formatShape, labelOf } from "../tensor.js";
import type { Tensor, TensorType } from "../tensor.js";
import { NO_FIELD, invalidModel, type Table } from "./flatbuffer.js";
import { tensorTypeName } from "./schema.js";

const TENSOR = {
  shape: 0,
  type: 1,
  buffer: 2,
  name: 3,
  quantization: 4,
  isVariable: 5,
  sparsity: 6,
  signature: 7,
  externalBuffer: 10,
};
const QUANTIZATION = { scale: 2, zeroPoint: 3, detailsType: 4, dimension: 6 };
const MAX_RANK = 8;
const INFINITY_BITS = 0x7f800000;

type Quantization = Pick<Tensor, "scale" | "zeroPoint" | "scales" | "hasZeroPoints" | "quantizedDimension">;

/** Checks what holds for any tensor. Operators add their own rules. */
function readQuantization(table: Table, type: TensorType, invalid: (reason: string) => never): Quantization {
  const scales = table.words(QUANTIZATION.scale, Float32Array);
  // Cold code allocates each float that it reads, but no integer.
  const bits = new Int32Array(scales.buffer, scales.byteOffset, scales.length);
  for (let i = 0; i < bits.length; i++) {
    if ((bits[i] < 0 || bits[i] >= INFINITY_BITS) && scales[i] !== 0) invalid(`has the scale ${scales[i]}`);
  }
  const halves = table.words(QUANTIZATION.zeroPoint, Int32Array, 2);
  if (scales.length > 0 && halves.length > 2 && halves.length !== 2 * scales.length) {
    invalid(`has ${scales.length} scales, but ${halves.length / 2} zero points`);
  }
  const elementType = elementTypeNamed(type);
  let hasZeroPoints = false;
  for (let i = 0; i < halves.length; i += 2) {
    const zeroPoint = halves[i];
    if (halves[i + 1] !== zeroPoint >> 31) invalid("has a zero point beyond 32 bits");
    if (zeroPoint === 0) continue;
    hasZeroPoints = true;
    if (zeroPoint < lowestOf(elementType) || zeroPoint > highestOf(elementType)) {
      invalid(`has the zero point ${zeroPoint}, which is no ${type}`);
    }
  }
  const quantizedDimension = table.int(QUANTIZATION.dimension);
  return { scale: scales[0] ?? 0, zeroPoint: halves[0] ?? 0, scales, hasZeroPoints, quantizedDimension };
}

function findUnsupportedStorage(table: Table): string | null {
  if (table.has(TENSOR.sparsity)) return "is sparse";
  if (table.int(TENSOR.externalBuffer) !== 0) return "has its data in an external file";
  if (table.table(TENSOR.quantization).byte(QUANTIZATION.detailsType) !== 0) {
    return "has blockwise, multi-axis or custom quantization";
  }
  return table.length(TENSOR.shape) > MAX_RANK ? `has more than ${MAX_RANK} dimensions` : null;
}

export function readTensor(table: Table, index: number, buffers: readonly Uint8Array[], limits: ModelLimits): Tensor {
  const name = table.string(TENSOR.name);
  const invalid = (reason: string): never => invalidModel(`${labelOf({ index, name })} ${reason}`);
  const type = tensorTypeName(table.byte(TENSOR.type)) as TensorType;
  const unsupportedStorage = findUnsupportedStorage(table);
  const unsupported = unsupportedStorage ?? (ALL_TYPES.includes(type) ? null : `has the type ${type}`);

  const declared = table.integers(TENSOR.shape).slice(0, MAX_RANK);
  if (declared.some((size) => size < -1)) invalid(`has the shape ${formatShape(declared)}`);
  const hint = table.integers(TENSOR.signature);
  const signature = declared.map((size, axis) => (hint.length === declared.length && hint[axis] === -1 ? -1 : size));
  const shape = declared.map(Math.abs);
  const count = elementCount(shape);
  const elementBytes = unsupported ? 0 : arrayTypeNamed(type).BYTES_PER_ELEMENT;
  const byteLength = count * elementBytes;
  const isInt4 = (type as string) === "int4" && !unsupportedStorage;
  checkLimit(limits, "maxTensorBytes", `the size of tensor ${index}`, isInt4 ? count : byteLength);

  const bufferIndex = table.int(TENSOR.buffer);
  const buffer = buffers[bufferIndex];
  if (!buffer && bufferIndex !== 0) invalid(`uses buffer ${bufferIndex}, but there are ${buffers.length}`);
  const isVariable = table.bool(TENSOR.isVariable);
  const storedBytes = isInt4 ? Math.ceil(count / 2) : byteLength;
  const data = buffer?.length && !isVariable ? buffer.subarray(0, storedBytes) : null;
  if (data && data.length < storedBytes) {
    invalid(`is ${type} ${formatShape(shape)}, or ${storedBytes} bytes, but its buffer has ${data.length}`);
  }

  const quantization = table.table(type === "float32" ? NO_FIELD : TENSOR.quantization);
  return {
    index,
    name,
    type,
    elementType: elementTypeNamed(type),
    elementBytes,
    shape,
    signature,
    count,
    byteLength,
    isVariable,
    data,
    nibbles: isInt4 ? data : null,
    unsupported,
    address: 0,
    ...readQuantization(quantization, type, invalid),
  };
}
