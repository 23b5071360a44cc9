// Arrays in C or C++ source, as `xxd -i` and firmware projects write them.
import { describe } from "../../runtime/errors.js";
import {
  type Bytes,
  LIMITS,
  type NumberType,
  type Numbers,
  checkLimit,
  convert,
  hasMark,
  rangeOfType,
} from "./data.js";
import { counted, malformed } from "./wording.js";

interface CArray {
  name: string;
  /** The words before the name. */
  declaration: string;
  /** The length that the source states, in brackets or in a variable such as `name_len`. */
  statedLength?: number;
  /** What stands between the outer braces. */
  body: string;
}

const COMMENT_OR_STRING = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\n]|\\.){0,4096}"/g;
const STD_ARRAY = /\barray\s{0,9}<([\w: ]{1,40}),\s{0,9}(\w{1,80})\s{0,9}>\s{0,9}(\w+)/g;
const INITIALIZER = /\][^;={}[\]]{0,200}=?\s*\{/g;
const DECLARATOR = /(\w+)\s*((?:\[[^[\]]*\]\s*)+)$/;
const DECLARATION_CHARACTERS = 400;
const INTEGER = /^([+-]?)(0x[\da-f]+|0b[01]+|\d+)[ul]{0,3}$/i;
const REAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[fl]?$/i;

/** The first match decides. Any other type, and so `unsigned char`, holds plain bytes. */
const ELEMENT_TYPES: readonly [RegExp, NumberType][] = [
  [/\b(float|float32_t|FLOAT32)\b/, "float32"],
  [/\bdouble\b/, "float64"],
  [/\b(int8_t|signed char|q7_t|WORD8)\b/, "int8"],
  [/\b(uint16_t|unsigned short)\b/, "uint16"],
  [/\b(int16_t|short|q15_t|WORD16)\b/, "int16"],
  [/\b(int64_t|long long)\b/, "int64"],
  [/\b(uint32_t|unsigned int)\b/, "uint32"],
  [/\b(int32_t|int|long|q31_t|WORD32)\b/, "int32"],
];

function findArrays(text: string): CArray[] {
  const source = text
    .replace(COMMENT_OR_STRING, " ")
    .replace(/^[ \t]*#.*/gm, "")
    .replace(STD_ARRAY, "$1 $3[$2]");
  // Given its input on a pipe, xxd writes the values alone.
  if (/^\s*0x[\da-f]+\s*,/i.test(source)) return [{ name: "the list", declaration: "", body: source }];

  const arrays: CArray[] = [];
  const initializers = new RegExp(INITIALIZER);
  for (let match; (match = initializers.exec(source));) {
    const statement = source
      .slice(Math.max(0, match.index - DECLARATION_CHARACTERS), match.index + 1)
      .split(/[;{}]/)
      .pop()!;
    const declarator = DECLARATOR.exec(statement);
    if (!declarator || !/=|\]\s*\{/.test(match[0])) continue;
    const [, name, dimensions] = declarator;
    const end = source.indexOf(";", initializers.lastIndex);
    const body = source.slice(initializers.lastIndex, end < 0 ? undefined : end).trimEnd();
    if (!body.endsWith("}")) malformed(`the array ${name} has no closing brace; the file may be cut short`);
    const stated =
      /^\[\s*(\d+)\s*\]$/.exec(dimensions) ?? lengthVariable(name, source.slice(end, end + DECLARATION_CHARACTERS));
    const declaration = statement.slice(0, declarator.index);
    arrays.push({ name, declaration, statedLength: stated ? Number(stated[1]) : undefined, body });
    initializers.lastIndex += body.length;
  }
  if (arrays.length === 0)
    malformed("no array was found; expected the likes of `unsigned char name[] = { 0x1c, ... };`");
  return arrays;
}

function lengthVariable(name: string, source: string): RegExpExecArray | null {
  return new RegExp(`\\b${name}_(?:len|length)\\s*=\\s*(\\d+)[ul]*\\s*;`, "i").exec(source);
}

/** The array called `name`, or the only one. */
export function decodeCArray(text: string, name?: string): Bytes | Numbers {
  const arrays = findArrays(text);
  const chosen = arrays.filter((array) => name === undefined || array.name === name);
  if (chosen.length === 1) return readArray(chosen[0]);
  const names = arrays.slice(0, 20).map((array) => array.name);
  malformed(`choose an array with --array NAME; the file has ${names.join(", ")}`);
}

/** The one array that is a .tflite model. If none is, the longest, so that the model's reader can say what it is. */
export function decodeCModel(text: string): Uint8Array {
  const arrays = findArrays(text).sort((a, b) => b.body.length - a.body.length);
  const models = arrays.filter(({ body }) => hasMark(Uint8Array.from(body.split(",", 8), parseLiteral), "TFL3", 4));
  if (models.length > 1) malformed(`the file has several models: ${models.map(({ name }) => name).join(", ")}`);
  return (readArray({ ...(models[0] ?? arrays[0]), declaration: "" }) as Bytes).bytes;
}

function readArray({ name, declaration, statedLength, body }: CArray): Bytes | Numbers {
  const type = ELEMENT_TYPES.find(([pattern]) => pattern.test(declaration))?.[1];
  const literals = /[^,{}]+/g;
  let length = 0;
  for (let match; (match = literals.exec(body));) if (match[0].trim() !== "") length++;
  checkLimit(length, LIMITS.values, "value");
  if (statedLength !== undefined && statedLength !== length) {
    malformed(`the array ${name} has ${counted(length, "value")}, but its length is given as ${statedLength}`);
  }

  const values = new Float64Array(length);
  let index = 0;
  for (const [spaced] of body.matchAll(literals)) {
    const literal = spaced.trim();
    if (literal === "") continue;
    const value = parseLiteral(literal);
    if (!fits(value, literal, type)) {
      malformed(`value ${index + 1} of the array ${name} is ${describe(literal)}, which is no ${type ?? "byte"}`);
    }
    values[index++] = value;
  }
  if (!type) return { kind: "bytes", bytes: new Uint8Array(values) };
  return { kind: "numbers", values: convert(values, type), shape: [length], notation: "typed" };
}

/** Hexadecimal may give the bits of a negative number. */
function fits(value: number, literal: string, type?: NumberType): boolean {
  if (type?.startsWith("float")) return !Number.isNaN(value);
  const [lowest, highest] = rangeOfType(type ?? "int8");
  const top = !type || /^0x/i.test(literal) ? highest - lowest : highest;
  return Number.isSafeInteger(value) && value >= lowest && value <= top;
}

function parseLiteral(spaced: string): number {
  const literal = spaced.trim().replace(/^\([\w ]+\)\s*/, "");
  const integer = INTEGER.exec(literal);
  if (!integer) return Number(REAL.exec(literal)?.[1]);
  const [, sign, digits] = integer;
  return (sign === "-" ? -1 : 1) * Number(digits.replace(/^0(?=\d)/, "0o"));
}
