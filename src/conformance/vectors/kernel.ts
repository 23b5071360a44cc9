// One line of a .jsonl file: a kernel call and what it must write.
import type { NN } from "../../nn.js";
import { isTypedArray, type TypedArray } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import type { Tolerance } from "../compare.js";
import { findPrototype, functionOf, isOutput, isSizeQuery, type Prototype } from "../prototypes.js";
import { MAX_BUFFER_BYTES, outlineOf, readBuffer, readCount } from "./buffers.js";
import {
  checkVersion,
  isObject,
  readExpectations,
  readList,
  readObject,
  readString,
  readTolerance,
  reject,
  type ByRounding,
} from "./fields.js";
import { findMismatch, type Problem } from "./problem.js";

type Buffers = TypedArray | TypedArray[];

/** What a kernel is called with. */
type Value = number | null | Buffers;

interface SizeQuery {
  readonly fn: string;
  readonly args: readonly Argument[];
}

export type Argument = Value | { readonly scratch: number | SizeQuery };

/** The arguments that are to be compared after the call, by position. */
export type Expectation = ReadonlyMap<number, Buffers>;

export interface KernelVector {
  readonly fn: string;
  readonly name: string;
  readonly prototype: Prototype;
  /** In the prototype's order. */
  readonly args: readonly Argument[];
  readonly expect: ByRounding<Expectation>;
  readonly tolerance?: Tolerance;
}

/** Scratch holds arbitrary bytes on entry, and zeros could hide a kernel that relies on them. */
const SCRATCH_FILL = 0xa5;

function readBuffers(path: string, value: unknown): Buffers {
  return Array.isArray(value) ? readList(path, value, readBuffer) : readBuffer(path, value);
}

function readSizeQuery(path: string, value: unknown): SizeQuery {
  const { fn, args } = readObject(path, value);
  const prototype = findPrototype(fn);
  if (!prototype || !isSizeQuery(prototype)) reject(`${path}.fn`, fn, "name a size query");
  const values = readList(`${path}.args`, args, (itemPath, item) =>
    typeof item === "number" || item === null ? item : readBuffer(itemPath, item),
  );
  if (values.length !== prototype.args.length) {
    reject(`the length of ${path}.args`, values.length, `be ${prototype.args.length}`);
  }
  return { fn: prototype.name, args: values };
}

function readArgument(path: string, value: unknown): Argument {
  if (typeof value === "number" || value === null) return value;
  if (typeof value !== "object") reject(path, value, "be a number, null or a buffer");
  if (!isObject(value) || !("scratch" in value)) return readBuffers(path, value);
  const { scratch } = value;
  path += ".scratch";
  return { scratch: isObject(scratch) ? readSizeQuery(path, scratch) : readCount(path, scratch, MAX_BUFFER_BYTES) };
}

/** The keys of `args` in the order of the call: as written, unless they are the prototype's own, which tools may sort. */
function orderKeys(keys: string[], prototype: Prototype): string[] {
  const names = prototype.args.map(({ name }) => name);
  if (keys.length !== names.length) {
    reject("the number of args", keys.length, `be ${names.length}: ${names.join(", ")}`);
  }
  return names.every((name) => keys.includes(name)) ? names : keys;
}

function outline(argument: Argument): string {
  if (Array.isArray(argument)) return `[${argument.map(outlineOf).join(", ")}]`;
  return isTypedArray(argument) ? outlineOf(argument) : "no buffer";
}

/** Reads a line that has been parsed as JSON. */
export function readKernelVector(json: unknown): KernelVector {
  const fields = readObject("the line", json);
  checkVersion(fields);
  const prototype = findPrototype(fields.fn) ?? reject("fn", fields.fn, "name a kernel of the API");
  if (isSizeQuery(prototype)) reject("fn", fields.fn, "name a kernel: a size query writes nothing to check");
  const written = readObject("args", fields.args);
  const keys = orderKeys(Object.keys(written), prototype);
  const args = keys.map((key) => readArgument(`args.${key}`, written[key]));

  const readExpectation = (path: string, value: unknown): Expectation => {
    const expectation = new Map<number, Buffers>();
    for (const [key, contents] of Object.entries(readObject(path, value))) {
      const position = keys.indexOf(key);
      if (position < 0) reject(`a key of ${path}`, key, "be a key of args");
      const buffers = readBuffers(`${path}.${key}`, contents);
      const [expected, passed] = [outline(buffers), outline(args[position])];
      if (expected !== passed) {
        throw new XannError("INVALID_FILE", `${path}.${key} is ${expected}, but args.${key} is ${passed}`);
      }
      expectation.set(position, buffers);
    }
    const output = prototype.args.findIndex(isOutput);
    if (!expectation.has(output)) reject(`${path}.${keys[output]}`, undefined, "be there, or no result is checked");
    return expectation;
  };

  return {
    fn: fields.fn as string,
    name: readString("name", fields.name ?? ""),
    prototype,
    args,
    expect: readExpectations("expect", fields.expect, readExpectation),
    tolerance: readTolerance(fields),
  };
}

/** Fresh arguments for one call. A size query that is refused throws. */
export function materialize(nn: NN, args: readonly Argument[]): Value[] {
  return args.map((argument) => {
    if (typeof argument === "number" || argument === null) return argument;
    if (Array.isArray(argument)) return argument.map((array) => array.slice());
    if (isTypedArray(argument)) return argument.slice();
    const { scratch } = argument;
    const size = typeof scratch === "number" ? scratch : functionOf(nn, scratch.fn)(...materialize(nn, scratch.args));
    if (size < 0) throw new XannError("INVALID_ARGUMENT", nn.lastError!);
    return new Uint8Array(size).fill(SCRATCH_FILL);
  });
}

/** Compares the arguments after a call with what the vector expects in the rounding mode of `nn`. */
export function checkResults(nn: NN, vector: KernelVector, values: readonly Value[]): Problem | undefined {
  for (const [position, expected] of vector.expect[nn.rounding] ?? []) {
    const { name } = vector.prototype.args[position];
    const nameOf = (index: number): string => (Array.isArray(expected) ? `${name}[${index}]` : name);
    const problem = findMismatch(nameOf, [values[position] as Buffers].flat(), [expected].flat(), vector.tolerance);
    if (problem) return problem;
  }
  return undefined;
}

/** A call that is refused throws. */
export function runKernelVector(nn: NN, vector: KernelVector): Problem | undefined {
  const values = materialize(nn, vector.args);
  if (functionOf(nn, vector.fn)(...values) !== 0) throw new XannError("INVALID_ARGUMENT", nn.lastError!);
  return checkResults(nn, vector, values);
}
