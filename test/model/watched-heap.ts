// Loads and runs a model while watching the heap.
import { XannError, createNNSync, type Rounding } from "xann";
import { elementCount } from "../../src/kernels/shape.js";
import { inspectModel } from "../../src/model/inspect.js";
import { loadModelWith } from "../../src/model/model.js";
import { arrayTypeNamed } from "../../src/model/tensor.js";
import { runtimeOf } from "../../src/runtime/runtime.js";
import type { Random } from "./mutations.js";

const GUARD_BYTES = 128;
const GUARD = 0xa5;

/** An instance whose blocks start full of `garbage`, and lie between guards that are checked when they are freed. */
export function createWatchedInstance(rounding: Rounding) {
  const nn = createNNSync({ rounding });
  const { heap } = runtimeOf(nn);
  const [allocate, release] = [heap.allocate.bind(heap), heap.release.bind(heap)];
  const lengths = new Map<number, number>();
  const watched = { nn, garbage: 0, overruns: 0 };
  heap.allocate = (byteLength) => {
    if (!Number.isInteger(byteLength) || byteLength < 0) throw new Error(`${byteLength} bytes were asked for`);
    const address = allocate(byteLength + 2 * GUARD_BYTES) + GUARD_BYTES;
    heap.bytes.fill(GUARD, address - GUARD_BYTES, address + byteLength + GUARD_BYTES);
    heap.bytes.fill(watched.garbage, address, address + byteLength);
    lengths.set(address, byteLength);
    return address;
  };
  heap.release = (address) => {
    for (const start of [address - GUARD_BYTES, address + lengths.get(address)]) {
      if (heap.bytes.subarray(start, start + GUARD_BYTES).some((byte) => byte !== GUARD)) watched.overruns++;
    }
    release(address - GUARD_BYTES);
  };
  return watched;
}

/** Mostly small indices in wide integers, and any bits elsewhere. */
function randomInputs(model, random: Random) {
  return model.inputs.map(({ type, shape }) => {
    const array = new (arrayTypeNamed(type))(elementCount(shape));
    const bytes = new Uint8Array(array.buffer);
    const stride =
      type.startsWith("int") && array.BYTES_PER_ELEMENT > 2 && random() < 0.7 ? array.BYTES_PER_ELEMENT : 1;
    for (let i = 0; i < Math.min(bytes.length, 4096); i += stride)
      bytes[i] = random() * (stride > 1 || type === "bool" ? 2 : 256);
    return array;
  });
}

/** Loads and runs `bytes`. Returns "ran" or the error's code, and throws for anything that must never happen. */
export function tryModel(watched, bytes: Uint8Array, random: Random, limits): string {
  let inputs;
  const attempt = (garbage: number, hooks): Buffer | string => {
    watched.garbage = garbage;
    let model;
    try {
      if (garbage !== 0) inspectModel(watched.nn, bytes, { limits });
      model = loadModelWith(watched.nn, bytes, { limits }, hooks);
      inputs ??= randomInputs(model, random);
      const results = [...model.run(inputs), ...model.trace(inputs).map(({ data }) => data)];
      return Buffer.concat(results.map((result) => new Uint8Array(result.buffer)));
    } catch (error) {
      if (!(error instanceof XannError)) throw error;
      if (/undefined|\[object|(?!\n)\p{Cc}/u.test(error.message))
        throw new Error("a garbled message", { cause: error });
      return error.code;
    } finally {
      model?.dispose();
    }
  };
  const first = attempt(0, {});
  const isFinal = first === "INVALID_MODEL" || first === "LIMIT_EXCEEDED";
  const second = isFinal ? first : attempt(0x7b, { shareMemory: false, fuse: false });
  if (watched.overruns > 0) throw new Error("memory outside a block was written");
  if (watched.nn.heapBytes > 0) throw new Error("memory leaked");
  if (second !== "LIMIT_EXCEEDED" && !Buffer.from(first).equals(Buffer.from(second))) {
    throw new Error("the result depends on stale memory, on the layout or on fusion");
  }
  return typeof first === "string" ? first : "ran";
}
