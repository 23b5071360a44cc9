import fc from "fast-check";
import { expect, test } from "vitest";
import { createNNSync } from "xann";
import { loadModel } from "xann/model";
import { writeTflite } from "../../examples/tflite-writer.js";
import { planMemory } from "../../src/model/compile/planner.js";
import { runtimeOf } from "../../src/runtime/runtime.js";
import { denseModel, thrownBy } from "./builders.js";

const nn = createNNSync({ maxHeapBytes: 2 ** 20 });
const dense = writeTflite(denseModel(16, 8));
const footprint = () => [nn.heapBytes, runtimeOf(nn).heap.bytes.length];

test("buffers that are alive together never overlap", () => {
  const lifetime = fc
    .tuple(fc.nat(1000), fc.nat(12), fc.nat(4))
    .map(([byteLength, first, span]) => ({ byteLength, first, last: first + span }));
  fc.assert(
    fc.property(fc.array(lifetime, { maxLength: 30, size: "max" }), (lifetimes) => {
      const { offsets, byteLength } = planMemory(lifetimes);
      const endOf = (buffer) => offsets.get(buffer) + buffer.byteLength;
      const collide = (a, b) =>
        a !== b &&
        a.first <= b.last &&
        b.first <= a.last &&
        Math.max(offsets.get(a), offsets.get(b)) < Math.min(endOf(a), endOf(b));
      return lifetimes.every(
        (a) => offsets.get(a) % 64 === 0 && endOf(a) <= byteLength && !lifetimes.some((b) => collide(a, b)),
      );
    }),
  );
});

test("a chain of any length takes two buffers", () => {
  const chain = Array.from({ length: 50 }, (_, i) => ({ byteLength: 640, first: i, last: i + 1 }));
  expect(planMemory(chain).byteLength).toBe(1280);
});

test("the heap stays flat over 100,000 runs", () => {
  const model = loadModel(nn, dense);
  const [inputs, outputs] = [[new Int8Array(16)], [new Int8Array(8)]];
  const before = footprint();
  for (let run = 0; run < 100_000; run++) model.run(inputs, outputs);
  expect(footprint()).toEqual(before);
  model.dispose();
});

test("the heap stays flat over 1,000 cycles of load and dispose", () => {
  loadModel(nn, dense).dispose();
  const before = footprint();
  for (let cycle = 0; cycle < 1000; cycle++) loadModel(nn, dense).dispose();
  expect(footprint()).toEqual(before);
});

test("a model that the heap cannot hold leaks nothing, and harms no other", () => {
  const model = loadModel(nn, dense);
  const input = [new Int8Array(16).fill(9)];
  const [expected, before] = [model.run(input), nn.heapBytes];
  expect(thrownBy(() => loadModel(nn, writeTflite(denseModel(1024, 600)))).code).toBe("OUT_OF_MEMORY");
  expect([model.run(input), nn.heapBytes]).toEqual([expected, before]);
  model.dispose();
});
