import { describe, expect, test } from "vitest";
import { PROTOTYPES, isSizeQuery } from "../../src/conformance/prototypes.js";
import { checkResults, materialize } from "../../src/conformance/vectors/kernel.js";
import { bytesOf, isTypedArray } from "../../src/runtime/arrays.js";
import { vectorsOf } from "../support/vectors.js";
import { Stage, faultOfRefusal, nn, typicalCall } from "./stage.js";

const KERNELS = PROTOTYPES.filter((prototype) => !isSizeQuery(prototype));

/** The kernels whose output may be an input. */
const IN_PLACE =
  /activation_min_max|hard_swish|prelu|leaky_relu|vec_(sigmoid|tanh)_16_16|elm_(?!(re|de)?quantize)|memmove/;

/** A view from the same start to the end of the block, as a C pointer is. */
function openEnded(value, block: Uint8Array) {
  if (!isTypedArray(value)) return Array.isArray(value) ? value.map((item) => openEnded(item, block)) : value;
  const length = Math.floor((block.byteOffset + block.length - value.byteOffset) / value.BYTES_PER_ELEMENT);
  return new value.constructor(value.buffer, value.byteOffset, length);
}

/** A view like `value`, `skip` elements into `target`. Of a list, only the first array moves. */
function movedTo(target, skip: number, value) {
  if (Array.isArray(value)) return value.with(0, movedTo(target, skip, value[0]));
  return new value.constructor(target.buffer, target.byteOffset + skip * value.BYTES_PER_ELEMENT, value.length);
}

/** A vector's output starts as zeros, which would hide an element that is never written. */
function poisonOutput(prototype, values) {
  if (prototype.args.some(({ name, dir }) => name === "out_stride" || dir === "inout")) return;
  for (const array of [values[0]].flat()) bytesOf(array).fill(0xc7);
}

describe.each(KERNELS)("$name", (prototype) => {
  const [output, ...rest] = prototype.args;
  const arrays = rest.filter(({ type }) => type.endsWith("*"));

  test("writes its output and nothing else, wherever the arrays lie", () => {
    const faults = [];
    for (const vector of vectorsOf(prototype.name)) {
      const values = materialize(nn, vector.args);
      poisonOutput(prototype, values);
      const [ordinary, heap] = [new Stage(prototype, values, "ordinary"), new Stage(prototype, values, "heap")];
      const heapBytes = nn.heapBytes;
      const ways = {
        "ordinary arrays": [ordinary, ordinary.values],
        "heap arrays": [heap, heap.values],
        "ordinary inputs": [heap, ordinary.with({ [output.name]: heap.values[0] })],
        "open-ended ordinary arrays": [ordinary, openEnded(ordinary.values, ordinary.block)],
        "open-ended heap arrays": [heap, openEnded(heap.values, heap.block)],
      };
      let firstResult;
      for (const [way, [stage, passed]] of Object.entries(ways)) {
        const fail = (fault) => fault && faults.push(`${vector.name}, ${way}: ${fault}`);
        fail(stage.call(passed) === 0 ? checkResults(nn, vector, stage.values)?.message : nn.lastError);
        if (!stage.outputBytes().equals((firstResult ??= stage.outputBytes()))) fail("the bytes depend on the place");
        if (!stage.isUntouchedBesideOutputs()) fail("an input or a guard byte changed");
        if (nn.heapBytes !== heapBytes) fail("heap memory was not given back");
      }
    }
    expect(faults).toEqual([]);
  });

  if (prototype.name.includes("memmove") || arrays.length === 0) return;

  test.each(["ordinary", "heap"] as const)("refuses an output that overlaps another array, both %s", (place) => {
    const values = typicalCall(prototype);
    const room = Math.max(...values.flat().map((value) => value?.byteLength ?? 0)) + 8;
    const faults = [];
    for (const parameter of arrays) {
      const other = values[prototype.args.indexOf(parameter)];
      const [first] = [other].flat();
      // Where the same start is allowed, the output starts one element later.
      const mayCoincide = IN_PLACE.test(prototype.name) && parameter.type === output.type;
      if (!first || first.length <= Number(mayCoincide)) continue;
      const common = new BigInt64Array(Math.ceil(room / 8));
      bytesOf(common).set(bytesOf(first));
      const stage = new Stage(prototype, [...values, common], place);
      const overlapping = stage.with({
        [parameter.name]: movedTo(stage.values.at(-1), 0, other),
        [output.name]: movedTo(stage.values.at(-1), Number(mayCoincide), stage.values[0]),
      });
      const fault = faultOfRefusal(stage, overlapping, `${parameter.name}\\b.*overlap|overlap ${parameter.name}`);
      if (fault) faults.push(`${parameter.name}: ${fault}`);
    }
    expect(faults).toEqual([]);
  });

  if (!IN_PLACE.test(prototype.name)) return;

  test("works in place", () => {
    let calls = 0;
    for (const vector of vectorsOf(prototype.name)) {
      for (const { name } of arrays.filter((parameter) => /^p_(vec|inp?\d?)$/.test(parameter.name))) {
        for (const place of ["ordinary", "heap"] as const) {
          const stage = new Stage(prototype, materialize(nn, vector.args), place);
          if (stage.get(name).length !== stage.values[0].length) continue;
          const values = stage.with({ [output.name]: stage.get(name) });
          expect(stage.call(values), `${vector.name}: ${nn.lastError}`).toBe(0);
          expect(checkResults(nn, vector, values), `${vector.name}, ${name}`).toBeUndefined();
          calls++;
        }
      }
    }
    expect(calls).toBeGreaterThan(0);
  });
});
