// Lays the arrays of a call out in one block, between guard bytes, to see exactly what the call touches.
import { onTestFinished } from "vitest";
import { functionOf, isOutput, type Prototype } from "../../src/conformance/prototypes.js";
import { materialize } from "../../src/conformance/vectors/kernel.js";
import { bytesOf, isTypedArray } from "../../src/runtime/arrays.js";
import { roundUp } from "../../src/runtime/numbers.js";
import { instances } from "../support/instances.js";
import { queryOf, vectors, vectorsOf } from "../support/vectors.js";

export const nn = instances.double;

/** More than a vector store can overshoot by. */
const GUARD_BYTES = 80;
const GUARD = 0x5b;

type Place = "ordinary" | "heap";

export class Stage {
  readonly block: Uint8Array;
  readonly values: unknown[];
  private readonly before: Buffer;

  /** Each array starts at an odd multiple of its element size. */
  constructor(
    readonly prototype: Prototype,
    values: unknown[],
    place: Place,
  ) {
    const size = values.flat().reduce((sum: number, value) => sum + (value?.byteLength ?? 0) + GUARD_BYTES + 24, 0);
    this.block = place === "heap" ? nn.alloc(Uint8Array, size) : new Uint8Array(size);
    if (place === "heap") onTestFinished(() => nn.free(this.block));
    this.block.fill(GUARD);
    let end = this.block.byteOffset;
    const move = (value) => {
      if (!isTypedArray(value)) return Array.isArray(value) ? value.map(move) : value;
      const start = roundUp(end + GUARD_BYTES / 2, 16) + value.BYTES_PER_ELEMENT;
      const view = new value.constructor(this.block.buffer, start, value.length);
      view.set(value);
      end = start + value.byteLength + GUARD_BYTES / 2;
      return view;
    };
    this.values = values.map(move);
    this.before = Buffer.from(this.block);
  }

  /** The same arguments, but for some. */
  with(changes: Record<string, unknown>) {
    return this.prototype.args.map(({ name }, i) => (name in changes ? changes[name] : this.values[i]));
  }

  get(name: string) {
    return this.values[this.prototype.args.findIndex((parameter) => parameter.name === name)];
  }

  call(values = this.values) {
    return functionOf(nn, this.prototype.name)(...values);
  }

  /** Whether no byte has changed. It puts back any that has. */
  isUntouched() {
    const isSame = this.before.equals(this.block);
    this.block.set(this.before);
    return isSame;
  }

  /** Likewise, for the bytes outside of the outputs and the scratch. */
  isUntouchedBesideOutputs() {
    for (const array of this.values.filter((_, i) => this.prototype.args[i].dir).flat()) {
      const start = array.byteOffset - this.block.byteOffset;
      this.block.set(this.before.subarray(start, start + array.byteLength), start);
    }
    return this.isUntouched();
  }

  outputBytes() {
    return Buffer.concat([this.values[this.prototype.args.findIndex(isOutput)]].flat().map((array) => bytesOf(array)));
  }
}

function sizeOf(vector) {
  return vector.args.flat().reduce((sum, argument) => sum + (argument?.byteLength ?? 0), 0);
}

/** A good call to start from: one with every optional array, and of those a small one that has several outputs. */
export function typicalCall(prototype: Prototype) {
  const query = vectors.map(queryOf).find((candidate) => candidate?.fn === prototype.name);
  if (query) return materialize(nn, query.args);
  const flaws = ({ args }) =>
    args.filter((argument) => argument === null || argument?.length === 0).length +
    Number([args[0]].flat()[0].length < 4);
  const [vector] = vectorsOf(prototype.name).sort((a, b) => flaws(a) - flaws(b) || sizeOf(a) - sizeOf(b));
  return materialize(nn, vector.args);
}

/** What is wrong with the way in which a bad call is answered, if anything. */
export function faultOfRefusal(stage: Stage, values: unknown[], culprit: string) {
  const { name } = stage.prototype;
  const status = stage.call(values);
  if (!stage.isUntouched() && status === -1) return "refused, but wrote";
  if (status !== -1) return `returned ${status}`;
  const wording = new RegExp(`^${name}: .+, but must \\w`);
  return wording.test(nn.lastError) && new RegExp(`\\b(${culprit})\\b`).test(nn.lastError) ? undefined : nn.lastError;
}
