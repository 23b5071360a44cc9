import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runModelGolden } from "../../src/conformance/vectors/model.js";
import { internalsOf } from "../../src/model/model.js";
import { traceProgram } from "../../src/model/trace.js";
import { OPERATOR_MODELS, OUTSIDE_MODELS, modelNames, readGolden } from "../support/golden-models.js";
import { ROUNDINGS, instances } from "../support/instances.js";
import { withModel } from "./builders.js";

function testFolder(folder: string): void {
  test.each(modelNames(folder))("%s", async (name) => {
    const golden = readGolden(folder, name);
    for (const rounding of ROUNDINGS) {
      const results = await runModelGolden(instances[rounding], golden, golden.bytes);
      expect(results.length, rounding).toBeGreaterThanOrEqual(golden.cases.length);
      expect(
        results.filter(({ problem }) => problem),
        rounding,
      ).toEqual([]);
    }
  });
}

describe("operators give TFLM's outputs", () => testFolder(OPERATOR_MODELS));

describe("networks give TFLM's outputs", () => {
  if (!OUTSIDE_MODELS) return void test.skip("skipped: XANN_MODELS is not set");
  testFolder(OUTSIDE_MODELS);
  describe("seanet", () => testFolder(join(OUTSIDE_MODELS, "seanet")));

  test("every tensor of mobilenet_v2 that survives fusion is the trace's", () => {
    const { bytes, cases } = readGolden(OUTSIDE_MODELS, "mobilenet_v2");
    withModel(bytes, (model) => {
      const { runner, source } = internalsOf(model);
      const unfused = new Map(model.trace(cases[0].inputs).map(({ tensor, data }) => [tensor, data]));
      const survivors = traceProgram(runner, source.runtime.heap, cases[0].inputs);
      expect(survivors.filter(({ type }) => type === "PAD")).toEqual([]);
      expect(survivors.length).toBeGreaterThan(60);
      const differing = survivors.filter(({ tensor, data }) =>
        Buffer.compare(Buffer.from(data.buffer), Buffer.from(unfused.get(tensor).buffer)),
      );
      expect(differing.map(({ op }) => op)).toEqual([]);
    });
  });

  test.each([
    ["mobilenet_v2", 24e6],
    ["kws", 1e6],
  ])("%s loads into at most %d bytes", (name, limit) => {
    const before = instances.double.heapBytes;
    withModel(readGolden(OUTSIDE_MODELS, name).bytes, () =>
      expect(instances.double.heapBytes - before).toBeLessThanOrEqual(limit),
    );
  });
});
