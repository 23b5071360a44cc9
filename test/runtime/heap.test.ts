import fc from "fast-check";
import { expect, test } from "vitest";
import { BLOCK_ALIGNMENT, Heap, PAGE_BYTES } from "../../src/runtime/heap.js";

const PAGES = 8;
const START = 1000;

function createHeap(grantedPages = PAGES) {
  return new Heap(new WebAssembly.Memory({ initial: 1, maximum: grantedPages }), START, PAGES * PAGE_BYTES);
}

/** The largest block that a heap would give now. */
function largestBlock(heap: Heap) {
  let largest = 0;
  for (let step = PAGES * PAGE_BYTES; step >= 1; step /= 2) {
    try {
      heap.release(heap.allocate(largest + step));
      largest += step;
    } catch (error) {
      expect(error.code).toBe("OUT_OF_MEMORY");
    }
  }
  return largest;
}

const step = fc.oneof(
  fc.record({ size: fc.oneof(fc.nat(200), fc.nat(3 * PAGE_BYTES)) }),
  fc.record({ release: fc.nat() }),
);

test("blocks are aligned, apart and inside the memory, and freeing all of them undoes any fragmentation", () => {
  const whole = largestBlock(createHeap());
  expect(whole).toBeGreaterThan(PAGES * PAGE_BYTES - 2 * START);
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
      const heap = createHeap();
      const blocks = [];
      for (const { size, release } of steps) {
        if (size === undefined) {
          if (blocks.length > 0) heap.release(blocks.splice(release % blocks.length, 1)[0].start);
          continue;
        }
        let start;
        try {
          start = heap.allocate(size);
        } catch (error) {
          expect([error.code, largestBlock(heap) < Math.max(size, 1)]).toEqual(["OUT_OF_MEMORY", true]);
          continue;
        }
        const end = start + Math.max(size, 1);
        const isInside = start >= START && end + 64 <= heap.bytes.length;
        const isApart = blocks.every((other) => end <= other.start || other.end <= start);
        expect([start % BLOCK_ALIGNMENT, isInside, isApart]).toEqual([0, true, true]);
        blocks.push({ start, end });
      }
      for (const { start } of blocks) heap.release(start);
      expect([heap.bytesInUse, largestBlock(heap)]).toEqual([0, whole]);
    }),
    { numRuns: 50 },
  );
});

test("a memory that the engine will not grow is reported, and what it has stays usable", () => {
  const heap = createHeap(2);
  expect(() => heap.allocate(3 * PAGE_BYTES)).toThrow(/the engine grants no more/);
  expect(heap.bytesInUse).toBe(0);
  expect(heap.allocate(PAGE_BYTES)).toBeLessThan(START + BLOCK_ALIGNMENT);
});
