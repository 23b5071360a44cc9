import { highestOf, lowestOf } from "../../runtime/arrays.js";
import { checkLimit, type ModelLimits } from "../limits.js";
import { ALL_TYPES, arrayTypeNamed, countOf, elementTypeNamed, formatShape, labelOf } from "../tensor.js";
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

function readZeroPoints(quantization: Table, label: string): Int32Array {
  const halves = new Int32Array(quantization.copy(QUANTIZATION.zeroPoint, 8));
  const zeroPoints = new Int32Array(halves.length / 2);
  for (let i = 0; i < zeroPoints.length; i++) {
    zeroPoints[i] = halves[2 * i];
    if (halves[2 * i + 1] !== halves[2 * i] >> 31) invalidModel(`${label} has a zero point beyond 32 bits`);
  }
  return zeroPoints;
}

/** What holds for any tensor. Operators add their own rules. */
function checkQuantization(label: string, type: TensorType, scales: Float32Array, zeroPoints: Int32Array): void {
  for (let i = 0; i < scales.length; i++) {
    if (!(scales[i] >= 0 && scales[i] < Infinity)) invalidModel(`${label} has the scale ${scales[i]}`);
  }
  if (scales.length > 0 && zeroPoints.length > 1 && zeroPoints.length !== scales.length) {
    invalidModel(`${label} has ${scales.length} scales, but ${zeroPoints.length} zero points`);
  }
  const elementType = elementTypeNamed(type);
  const [lowest, highest] = [lowestOf(elementType), highestOf(elementType)];
  for (let i = 0; i < zeroPoints.length; i++) {
    if (zeroPoints[i] < lowest || zeroPoints[i] > highest) {
      invalidModel(`${label} has the zero point ${zeroPoints[i]}, which is no ${type}`);
    }
  }
}

function findUnsupported(table: Table, type: TensorType): string | null {
  if (!ALL_TYPES.includes(type)) return `has the type ${type}`;
  if (table.has(TENSOR.sparsity)) return "is sparse";
  if (table.int(TENSOR.externalBuffer) !== 0) return "has its data in an external file";
  if (table.table(TENSOR.quantization).byte(QUANTIZATION.detailsType) !== 0) {
    return "has blockwise, multi-axis or custom quantization";
  }
  return table.length(TENSOR.shape) > MAX_RANK ? `has more than ${MAX_RANK} dimensions` : null;
}

export function readTensor(table: Table, index: number, buffers: readonly Uint8Array[], limits: ModelLimits): Tensor {
  const name = table.string(TENSOR.name);
  const label = labelOf({ index, name });
  const type = tensorTypeName(table.byte(TENSOR.type)) as TensorType;
  const unsupported = findUnsupported(table, type);

  const declared = table.integers(TENSOR.shape).slice(0, MAX_RANK);
  if (declared.some((size) => size < -1)) invalidModel(`${label} has the shape ${formatShape(declared)}`);
  const hint = table.integers(TENSOR.signature);
  const signature = declared.map((size, axis) => (hint.length === declared.length && hint[axis] === -1 ? -1 : size));
  const shape = declared.map(Math.abs);
  const count = countOf(shape);
  const elementBytes = unsupported ? 0 : arrayTypeNamed(type).BYTES_PER_ELEMENT;
  const byteLength = count * elementBytes;
  checkLimit(limits, "maxTensorBytes", `the size of ${label}`, byteLength);

  const bufferIndex = table.int(TENSOR.buffer);
  const buffer = buffers[bufferIndex];
  if (!buffer && bufferIndex !== 0)
    invalidModel(`${label} uses buffer ${bufferIndex}, but there are ${buffers.length}`);
  const isVariable = table.bool(TENSOR.isVariable);
  const data = buffer?.length && !isVariable ? buffer.subarray(0, byteLength) : null;
  if (data && data.length < byteLength) {
    invalidModel(
      `${label} is ${type} ${formatShape(shape)}, or ${byteLength} bytes, but its buffer has ${data.length}`,
    );
  }

  const quantization = table.table(type === "float32" ? NO_FIELD : TENSOR.quantization);
  const scales = new Float32Array(quantization.copy(QUANTIZATION.scale, 4));
  const zeroPoints = readZeroPoints(quantization, label);
  checkQuantization(label, type, scales, zeroPoints);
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
    scale: scales[0] ?? 0,
    zeroPoint: zeroPoints[0] ?? 0,
    scales,
    zeroPoints,
    quantizedDimension: quantization.int(QUANTIZATION.dimension),
    isVariable,
    data,
    unsupported,
    address: 0,
  };
}
