import fc from "fast-check";
import { expect, test } from "vitest";
import { withModel } from "../builders.js";
import { ARRAYS, RECIPES, describeCase } from "./cases.js";
import { oneOperator } from "./one-operator.js";

const types = fc.constantFrom(...(Object.keys(ARRAYS) as (keyof typeof ARRAYS)[]));

test.each(Object.keys(RECIPES))("%s moves elements as the reference does", (name) => {
  const property = fc.property(fc.gen(), types, (generate, type) => {
    const testCase = RECIPES[name]((arbitrary) => generate(() => arbitrary), type);
    const { operator, arrays } = describeCase(name, type, testCase);
    const outputs = withModel(oneOperator(operator), (model) => model.run(arrays));
    expect(outputs.map((output) => output.join())).toEqual(testCase.outputs.map(({ values }) => values.join()));
  });
  fc.assert(property, { numRuns: 25 });
});
