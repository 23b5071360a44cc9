import { expect, test } from "vitest";
import { RandomData } from "../../src/runtime/random.js";
import { OPERATOR_MODELS, modelNames, readGolden } from "../support/golden-models.js";
import { ROUNDINGS } from "../support/instances.js";
import { mutate } from "./mutations.js";
import { createWatchedInstance, tryModel } from "./watched-heap.js";

/** For a long run, raise XANN_MUTATIONS and vary XANN_SEED. */
const MUTATIONS_PER_MODEL = Number(process.env.XANN_MUTATIONS ?? 5);
const SEED = Number(process.env.XANN_SEED ?? 1);
const LIMITS = { maxTensorBytes: 2 ** 20, maxHeapBytes: 2 ** 24, maxOperations: 2e7 };

test("a damaged model runs within its memory, or throws a XannError", { timeout: 0 }, () => {
  const watched = ROUNDINGS.map(createWatchedInstance);
  const outcomes = new Set<string>();
  for (const name of modelNames(OPERATOR_MODELS)) {
    const { bytes } = readGolden(OPERATOR_MODELS, name);
    for (let i = 0; i < MUTATIONS_PER_MODEL; i++) {
      const random = new RandomData(SEED * 1_000_003 + bytes.length * 7919 + i).next;
      try {
        outcomes.add(tryModel(watched[i % 2], mutate(bytes, random), random, LIMITS));
      } catch (cause) {
        throw new Error(`mutation ${i} of ${name}, seed ${SEED}`, { cause });
      }
    }
  }
  expect([...outcomes]).toEqual(
    expect.arrayContaining(["ran", "INVALID_MODEL", "UNSUPPORTED_MODEL", "LIMIT_EXCEEDED"]),
  );
});
