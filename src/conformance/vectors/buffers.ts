import { bytesOf, type ArrayType, type TypedArray } from "../../runtime/arrays.js";
import { roundUp } from "../../runtime/numbers.js";
import { decodeBase64 } from "./base64.js";
import { XannError } from "../../runtime/errors.js";
import { ARRAY_TYPES } from "../prototypes.js";
import { isObject, reject } from "./fields.js";

export const MAX_BUFFER_BYTES = 2 ** 28;

export function readCount(path: string, count: unknown, most: number): number {
  if (Number.isInteger(count) && (count as number) >= 0 && (count as number) <= most) return count as number;
  reject(path, count, `be an integer in 0..${most}`);
}

function fromBase64(path: string, text: string, type: ArrayType): TypedArray {
  const digits = text.replace(/={1,2}$/, "");
  if (/[^A-Za-z0-9+/]/.test(digits) || digits.length % 4 === 1) reject(path, text, "be base64");
  const byteLength = Math.floor((3 * digits.length) / 4);
  if (byteLength % type.BYTES_PER_ELEMENT !== 0) {
    const rule = `a multiple of ${type.BYTES_PER_ELEMENT}`;
    throw new XannError("INVALID_FILE", `${path} holds ${byteLength} bytes, but must hold ${rule}`);
  }
  const array = new type(byteLength / type.BYTES_PER_ELEMENT);
  bytesOf(array).set(decodeBase64(digits.padEnd(roundUp(digits.length, 4), "=")).subarray(0, byteLength));
  return array;
}

function fromNumbers(path: string, values: readonly unknown[], type: ArrayType): TypedArray {
  const array = new type(values.length);
  values.forEach((value, i) => {
    if (array instanceof BigInt64Array && Number.isSafeInteger(value)) array[i] = BigInt(value as number);
    else if (!(array instanceof BigInt64Array) && typeof value === "number") array[i] = value;
    const fits = array instanceof Float32Array ? typeof value === "number" : Number(array[i]) === value;
    if (!fits) reject(`${path}[${i}]`, value, `be a number that fits ${type.name} exactly`);
  });
  return array;
}

/** Reads `{ "i8": contents }`, where the contents are base64, a list of numbers, or a count of zeros. */
export function readBuffer(path: string, value: unknown): TypedArray {
  const entries = isObject(value) ? Object.entries(value) : [];
  if (entries.length !== 1) reject(path, value, 'be a buffer, such as {"i8": "AQID"}');
  const [[key, contents]] = entries;
  if (!Object.hasOwn(ARRAY_TYPES, key)) {
    reject(`the type of ${path}`, key, `be one of ${Object.keys(ARRAY_TYPES).join(", ")}`);
  }
  const type = ARRAY_TYPES[key];
  if (typeof contents === "string") return fromBase64(`${path}.${key}`, contents, type);
  if (Array.isArray(contents)) return fromNumbers(`${path}.${key}`, contents, type);
  return new type(readCount(`${path}.${key}`, contents, MAX_BUFFER_BYTES / type.BYTES_PER_ELEMENT));
}

/** Such as "Int8Array(40)": equal for arrays that can be compared. */
export function outlineOf(array: TypedArray): string {
  return `${array[Symbol.toStringTag]}(${array.length})`;
}
