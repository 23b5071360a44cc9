// NumPy's .npy format: a mark, a version, a header that is a Python dictionary, then the values.
import { elementCount } from "../../kernels/shape.js";
import { bytesOf, type TypedArray } from "../../runtime/arrays.js";
import { roundUp } from "../../runtime/numbers.js";
import { ARRAY_TYPES, LIMITS, checkLimit, fromBytes, hasMark, type NumberType, type Numbers } from "./data.js";
import { counted, formatShape, malformed } from "./wording.js";

export const NPY_MARK = "\x93NUMPY";

const CODES: Record<NumberType, string> = {
  bool: "b1",
  int8: "i1",
  uint8: "u1",
  int16: "i2",
  uint16: "u2",
  int32: "i4",
  uint32: "u4",
  int64: "i8",
  uint64: "u8",
  float32: "f4",
  float64: "f8",
};
const HALF_CODE = "f2";
const HEADER_ALIGNMENT = 64;
const MAX_HEADER_BYTES = 65_535;

interface Header {
  code: string;
  bigEndian: boolean;
  columnMajor: boolean;
  shape: number[];
  dataOffset: number;
}

export function decodeNpy(bytes: Uint8Array): Numbers {
  const { code, bigEndian, columnMajor, shape, dataOffset } = readHeader(bytes);
  const type = code === HALF_CODE ? "uint16" : (Object.keys(CODES) as NumberType[]).find((key) => CODES[key] === code);
  if (!type) malformed(`the array's type, "${code}", is not a boolean, an integer or a float`);
  checkLimit(shape.length, LIMITS.dimensions, "dimension");
  checkLimit(elementCount(shape), LIMITS.values, "value");

  const width = ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  const data = bytes.subarray(dataOffset);
  if (data.length !== elementCount(shape) * width) {
    const cause = data.length < elementCount(shape) * width ? "is cut short" : "has more than one array";
    const needed = counted(elementCount(shape) * width, "byte");
    malformed(`the file ${cause}: shape ${formatShape(shape)} takes ${needed}, but there are ${data.length}`);
  }
  let values = fromBytes(type, data);
  if (bigEndian) swapBytes(bytesOf(values), width);
  if (columnMajor) values = toRowMajor(values, shape);
  if (code === HALF_CODE) values = Float32Array.from(values as Uint16Array, halfToFloat);
  return { kind: "numbers", values, shape, notation: "typed" };
}

export function encodeNpy(values: TypedArray, type: NumberType, shape: readonly number[]): Uint8Array {
  const order = values.BYTES_PER_ELEMENT === 1 ? "|" : "<";
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const dictionary = `{'descr': '${order}${CODES[type]}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const start = NPY_MARK.length + 4;
  const length = roundUp(start + dictionary.length + 1, HEADER_ALIGNMENT) - start;
  const header = `${NPY_MARK}${String.fromCharCode(1, 0, length & 255, length >> 8)}${dictionary.padEnd(length - 1)}\n`;

  const bytes = new Uint8Array(header.length + values.byteLength);
  bytes.set(Array.from(header, (character) => character.charCodeAt(0)));
  bytes.set(bytesOf(values), header.length);
  return bytes;
}

function readHeader(bytes: Uint8Array): Header {
  if (!hasMark(bytes, NPY_MARK)) malformed("this is not a .npy file: it does not begin with NumPy's mark");
  if (bytes.length < 12) malformed("the file is cut short in its header");
  const version = bytes[6];
  if (version < 1 || version > 3) malformed(`version ${version} of the .npy format is unknown; 1 to 3 can be read`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [start, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (start + length > bytes.length) malformed("the file is cut short in its header");
  checkLimit(length, MAX_HEADER_BYTES, "header byte");

  const header = new TextDecoder().decode(bytes.subarray(start, start + length)).replaceAll('"', "'");
  if (/'descr'\s*:\s*(\[|'\|?O)/.test(header)) malformed("the array holds records or objects; save plain numbers");
  const type = /'descr'\s*:\s*'([<>|=]?)([^']{1,20})'/.exec(header);
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(header);
  const shape = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!type || !order || !shape) malformed("the .npy header is damaged: it needs descr, fortran_order and shape");
  return {
    code: type[2],
    bigEndian: type[1] === ">",
    columnMajor: order[1] === "True",
    shape: shape[1].match(/\d+/g)?.map(Number) ?? [],
    dataOffset: start + length,
  };
}

function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      [bytes[low], bytes[high]] = [bytes[high], bytes[low]];
    }
  }
}

function toRowMajor(values: TypedArray, shape: readonly number[]): TypedArray {
  const result = values.slice();
  let next = 0;
  const copyAxis = (axis: number, source: number, stride: number): void => {
    if (axis === shape.length) result[next++] = values[source];
    else
      for (let step = 0; step < shape[axis]; step++) copyAxis(axis + 1, source + step * stride, stride * shape[axis]);
  };
  if (values.length > 0) copyAxis(0, 0, 1);
  return result;
}

function halfToFloat(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}
