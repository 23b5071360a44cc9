import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModel } from "xann/model";
import { ROUNDINGS, instances } from "../support/instances.js";
import {
  OPERATOR_MODELS,
  OUTSIDE_MODELS,
  decode,
  expectElements,
  hashOf,
  modelNames,
  readGolden,
} from "./golden-models.js";

function checkModel(folder: string, name: string): void {
  const { bytes, cases, tolerance, trace, stateful } = readGolden(folder, name);
  for (const rounding of ROUNDINGS) {
    const model = loadModel(instances[rounding], bytes);
    try {
      if (trace && rounding === "double") {
        const entries = model.trace(cases[0].inputs.map(decode));
        const got = entries.map(({ op, type, tensor, shape, data }) => ({
          op,
          type,
          tensor,
          shape,
          sha256: hashOf(data),
        }));
        const comparable = (entry) => (tolerance ? { ...entry, sha256: undefined } : entry);
        expect(got.map(comparable)).toEqual(trace.map(comparable));
        model.reset();
      }
      for (const { name, inputs, expect: expected } of cases) {
        if (!stateful) model.reset();
        const outputs = model.run(inputs.map(decode));
        const wanted = (expected[rounding] ?? expected.any).map(decode);
        expect(outputs).toHaveLength(wanted.length);
        wanted.forEach((want, i) => expectElements(outputs[i], want, tolerance, `${name}, ${rounding}, output ${i}`));
      }
    } finally {
      model.dispose();
    }
  }
}

function testFolder(folder: string): void {
  for (const name of modelNames(folder)) test(name, () => checkModel(folder, name));
}

describe("operators give TFLM's outputs", () => testFolder(OPERATOR_MODELS));

describe("networks give TFLM's outputs", () => {
  if (!OUTSIDE_MODELS) return void test.skip("skipped: XANN_MODELS is not set");
  testFolder(OUTSIDE_MODELS);
  describe("seanet", () => testFolder(join(OUTSIDE_MODELS, "seanet")));
});
