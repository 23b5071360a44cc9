import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { highMultiply } from "../reference/arithmetic.js";
import { ROUNDINGS, instances } from "../support/instances.js";

const page = readFileSync(new URL("../../docs/rounding.md", import.meta.url), "utf8");
const rows = [...page.matchAll(/^\|([-\d. |]+\d) \|$/gm)].map(([, cells]) => cells.split("|").map(Number));

function kernelResults(rounding: "double" | "single") {
  const sums = Int8Array.from(rows, ([sum]) => sum);
  const results = new Int8Array(sums.length);
  expect(instances[rounding].xa_nn_elm_requantize_asym8s_asym8s(results, sums, 0, 0, -2, 2 ** 30, sums.length)).toBe(0);
  return results;
}

/** In float32, adding 1.5 * 2^23 leaves no bits for a fraction, so the hardware rounds it. */
function roundInFloat(value: number) {
  return Math.fround(Math.fround(value) + 1.5 * 2 ** 23) - 1.5 * 2 ** 23;
}

test("the worked example of docs/rounding.md is what the kernels compute", () => {
  const [double, single] = ROUNDINGS.map(kernelResults);
  expect(rows).toHaveLength(4);
  rows.forEach(([sum, ...stated], row) => {
    const halfway = Number(highMultiply(BigInt(sum), 2n ** 30n));
    expect(stated).toEqual([sum / 8, halfway, double[row], single[row], roundInFloat(sum / 8)]);
  });
  expect(page).toContain(`// double ${double.join(" ")}\n// single ${single.join(" ")}\n`);
});
