import { expect, test } from "vitest";
import { scalingOf } from "../../src/model/operators/quantization.js";

const inMode = (rounding) => ({ runtime: { rounding } });

test("a factor at or around a power of two gets TFLM's multiplier and shift", () => {
  for (let exponent = -31; exponent < 30; exponent++) {
    const scaled = (fraction) => scalingOf(inMode("double"), fraction * 2 ** exponent);
    expect(scaled(0.5)).toEqual({ multiplier: 2 ** 30, shift: exponent });
    expect(scaled(0.5 + 2 ** -32)).toEqual({ multiplier: 2 ** 30 + 1, shift: exponent });
    expect(scaled(-0.75)).toEqual({ multiplier: -3 * 2 ** 29, shift: exponent });
    expect(scaled(1 - 2 ** -31)).toEqual({ multiplier: 2 ** 31 - 1, shift: exponent });
    expect(scaled(1 - 2 ** -32)).toEqual({ multiplier: 2 ** 30, shift: exponent + 1 });
  }
});

test.each([
  ["double", 0, 0, 0],
  ["double", 0.99 * 2 ** -32, 0, 0],
  ["double", 2 ** 30, 2 ** 30, 31],
  ["single", 2 ** 30, 2 ** 31 - 1, 30],
])("in %s rounding, the factor %d is at an end of the range", (rounding, factor, multiplier, shift) => {
  expect(scalingOf(inMode(rounding), factor)).toEqual({ multiplier, shift });
});
