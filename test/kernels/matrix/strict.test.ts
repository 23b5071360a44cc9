// Strict mode refuses what the DSP refuses, no more and no less. Other instances take all of it.
import { expect, test } from "vitest";
import { instances, strictInstance } from "../../support/instances.js";
import { UNIT_WINDOW, setUpConvolution, type Geometry } from "./convolutions.js";
import { DENSE, setUpFused, setUpProduct } from "./products.js";
import { Trial, kernelsMatching } from "./trial.js";

const MATRIX = /matXvec|matmul|fully_connected/;
const CONVOLUTION = /conv(?!.*getsize)/;

const SIZES = { ...DENSE, rows: 4, columns: 16, secondColumns: 8 };
const GEOMETRY: Geometry = {
  ...UNIT_WINDOW,
  taps: [2, 2],
  input: [3, 3, 4],
  output: [2, 2, 4],
  multiplier: 1,
  inputFormat: 0,
  outputFormat: 1,
};

/** The same contents, 8 bytes off a multiple of 16. */
function misaligned(array) {
  if (Array.isArray(array)) return array.map(misaligned);
  const moved = new array.constructor(new ArrayBuffer(array.byteLength + 8), 8);
  moved.set(array);
  return moved;
}

/** The kernels of `family` that strict mode refuses, with these sizes and the argument `moved` misaligned. */
function refused(family: RegExp, change: object, moved?: string) {
  return kernelsMatching(family).filter((name) => {
    const [lenient, strict] = [instances.double, strictInstance].map((nn) => {
      const trial = new Trial(name, { values: "any", rounding: "double", seed: 1 }, nn);
      if (family === CONVOLUTION) setUpConvolution(trial, { ...GEOMETRY, ...change });
      else (/tanh|sigmoid/.test(name) ? setUpFused : setUpProduct)(trial, { ...SIZES, ...change });
      if (moved && trial.args[moved]) trial.set({ [moved]: misaligned(trial.args[moved]) });
      return trial.call();
    });
    expect(lenient, name).toBe(0);
    if (strict !== 0) expect(strictInstance.lastError).toMatch(new RegExp(`^${name}: .*strict mode`));
    return strict !== 0;
  });
}

const among = (family: RegExp, pattern: RegExp) => kernelsMatching(family).filter((name) => pattern.test(name));

const NONE = /^$/;
const ALIGNED_MATRIX = /tanh|sigmoid|matXvec_batch|fully_connected_\d/;
const ALIGNED_CONVOLUTION = /conv1d|conv2d_(std|pointwise)_(\d|f32)/;

test.each([
  ["ordinary sizes", {}, undefined, NONE],
  ["odd columns", { columns: 7 }, undefined, /tanh|sigmoid|matXvec_batch_(\d|f32)|fully_connected_(\d|f32)/],
  ["six columns", { columns: 6 }, undefined, /\d_(8|16)_(tanh|sigmoid)|matXvec_batch_\d|fully_connected_(\d|f32)/],
  ["an odd second matrix", { secondColumns: 7 }, undefined, /tanh|sigmoid/],
  ["an odd row stride", { gap: 5 }, undefined, /tanh|sigmoid|matXvec_batch_(\d|f32)/],
  ["a misaligned output", {}, "p_out", ALIGNED_MATRIX],
  ["a misaligned bias", {}, "p_bias", ALIGNED_MATRIX],
  ["a misaligned vector", {}, "p_vec1", /tanh|sigmoid|matXvec_batch/],
  ["misaligned scratch", {}, "p_scratch", /tanh|sigmoid/],
])("matrix kernels and %s", (_, change, moved, pattern) => {
  expect(refused(MATRIX, change, moved)).toEqual(among(MATRIX, pattern));
});

test.each([
  ["ordinary sizes", {}, undefined, NONE],
  ["a kernel taller than the input", { taps: [4, 2] }, undefined, /std|depthwise/],
  ["a kernel wider than the input", { taps: [2, 4] }, undefined, /conv2d_(std|depthwise)/],
  ["a vertical step beyond the kernel", { stride: [3, 1] }, undefined, /conv1d|depthwise/],
  ["a horizontal step beyond the kernel", { stride: [1, 3] }, undefined, /conv2d_(std|depthwise)/],
  ["six channels", { input: [3, 3, 6] }, undefined, /pointwise_(\d+x16|f32)/],
  ["a DWH output", { outputFormat: 0 }, undefined, /pointwise_(\d+x16|f32)/],
  ["a misaligned input", {}, "p_inp", ALIGNED_CONVOLUTION],
  ["a misaligned kernel", {}, "p_ker", ALIGNED_CONVOLUTION],
  ["misaligned scratch", {}, "p_scratch", /std|depthwise/],
])("convolutions and %s", (_, change, moved, pattern) => {
  expect(refused(CONVOLUTION, change, moved)).toEqual(among(CONVOLUTION, pattern));
});
