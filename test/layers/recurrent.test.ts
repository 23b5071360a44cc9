import { describe, expect, test } from "vitest";
import { gruStep, lstmStep } from "../reference/recurrent.js";
import { KINDS, Rig, allocForTest, vector } from "./rig.js";

const STEPS = 200;

/** The largest and the root mean square error of the output, in its least significant bits. */
function errorsOf(rig: Rig) {
  const { out_feats, io_Qformat, cell_Qformat } = rig.config;
  const one = 2 ** io_Qformat;
  let state = { h: Array(out_feats).fill(0), c: Array(out_feats).fill(0) };
  let [largest, squares, signal] = [0, 0, 0];
  for (let step = 0; step < STEPS; step++) {
    const input = rig.input();
    const x = Array.from(input, (value) => value / one);
    state = rig.kind === "gru" ? gruStep(rig.real, x, state) : lstmStep(rig.real, x, state, 2 ** (31 - cell_Qformat));
    rig.step(input).forEach((value, n) => {
      const error = value - one * state.h[n];
      largest = Math.max(largest, Math.abs(error));
      squares += error ** 2;
      signal = Math.max(signal, Math.abs(state.h[n]));
    });
  }
  expect(signal).toBeGreaterThan(0.3);
  return { largest, rms: Math.sqrt(squares / (STEPS * out_feats)) };
}

const EIGHT_BIT = { precision: 1, coeff_Qformat: 7 };

// docs/layers.md quotes what these print with XANN_ERRORS set.
test.for([
  ["gru", { in_feats: 128, out_feats: 128 }, 2],
  ["gru", { in_feats: 40, out_feats: 64, ...EIGHT_BIT }, 2],
  ["gru", { in_feats: 40, out_feats: 64, io_Qformat: 15, pad: 0 }, 2],
  ["gru", { in_feats: 4, out_feats: 4, io_Qformat: 8, coeff_Qformat: 10 }, 2],
  ["lstm", { in_feats: 128, out_feats: 128 }, 2],
  ["lstm", { in_feats: 40, out_feats: 64, ...EIGHT_BIT }, 2],
  ["lstm", { in_feats: 40, out_feats: 64, io_Qformat: 15, cell_Qformat: 26, pad: 0 }, 2],
  ["lstm", { in_feats: 4, out_feats: 4, io_Qformat: 8, coeff_Qformat: 10, cell_Qformat: 12 }, 2],
] as const)("a %s with %j follows the real equations within %i steps of its output", ([kind, config, bound]) => {
  const { largest, rms } = errorsOf(new Rig(kind, config));
  if (process.env.XANN_ERRORS) console.log(kind, JSON.stringify(config), largest.toFixed(2), rms.toFixed(2));
  expect(largest).toBeLessThan(bound);
});

test.for([26, 25, 0])("an LSTM's cell with %i fraction bits saturates, and never wraps", (cell_Qformat) => {
  const rig = new Rig("lstm", { coeff_Qformat: 10, cell_Qformat });
  // Every gate is wide open, and half of the candidates are negative.
  for (const name of ["b_f", "b_i", "b_o"]) rig.biases[name].fill(32767);
  rig.biases.b_c.fill(32767, 0, 4).fill(-32768, 4);
  const cell = new Int32Array(8).fill(2 ** 31 - 1, 0, 4).fill(-(2 ** 31), 4);
  rig.succeed("set_config", rig.handle, rig.constant("RESTORE_CONTEXT_CELL"), cell);
  expect([...rig.step(rig.input())]).toEqual([4096, 4096, 4096, 4096, -4096, -4096, -4096, -4096]);
  rig.succeed("get_config", rig.handle, rig.constant("RESTORE_CONTEXT_CELL"), cell);
  expect(cell[0]).toBeGreaterThanOrEqual(2 ** 31 - 2 ** 16);
  expect(cell[4]).toBeLessThanOrEqual(2 ** 16 - 2 ** 31);
});

describe.each(KINDS)("a %s", (kind) => {
  const contexts = () =>
    kind === "gru"
      ? { RESTORE_CONTEXT: new Int16Array(8) }
      : { RESTORE_CONTEXT_OUTPUT: new Int16Array(8), RESTORE_CONTEXT_CELL: new Int32Array(8) };

  function warmedUp() {
    const rig = new Rig(kind);
    for (let step = 0; step < 20; step++) rig.step(rig.input());
    return rig;
  }

  function expectSameFuture(rig: Rig, other: Uint8Array) {
    for (let step = 0; step < 20; step++) {
      const input = rig.input();
      expect(rig.step(input, other)).toEqual(rig.step(input));
    }
  }

  test("goes on from a restored context as if it had never stopped", () => {
    const rig = warmedUp();
    const other = rig.newHandle();
    for (const [name, context] of Object.entries(contexts())) {
      rig.succeed("get_config", rig.handle, rig.constant(name), context);
      rig.succeed("set_config", other, rig.constant(name), context);
      context.fill(0);
    }
    expectSameFuture(rig, other);
  });

  test("has all its state in the handle, which may be in the heap", () => {
    const rig = warmedUp();
    const copy = allocForTest(Uint8Array, rig.handle.length);
    copy.set(rig.handle);
    expectSameFuture(rig, copy);
  });

  test("starts from zeros after another init", () => {
    const rig = warmedUp();
    rig.succeed("init", rig.handle, rig.config);
    for (const [name, context] of Object.entries(contexts())) {
      rig.succeed("get_config", rig.handle, rig.constant(name), context.fill(1));
      expect([...context]).toEqual(Array(8).fill(0));
    }
  });

  test("references its weights, and gives them back", () => {
    const rig = new Rig(kind);
    const [weights, biases] = [{}, {}];
    rig.succeed("get_config", rig.handle, rig.constant("WEIGHT"), weights);
    rig.succeed("get_config", rig.handle, rig.constant("BIAS"), biases);
    expect(weights).toEqual(rig.weights);
    expect(biases).toEqual(rig.biases);
    for (const member of Object.values({ ...weights, ...biases })) if (ArrayBuffer.isView(member)) member.fill(0);
    expect(rig.step(rig.input())).toEqual(new Int16Array(8));
  });

  test("reports its shapes, and writes only out_feats values", () => {
    const rig = new Rig(kind);
    const [inShape, outShape, roomyShape] = [{}, {}, vector(10)];
    rig.succeed("get_config", rig.handle, rig.constant("INPUT_SHAPE"), inShape);
    rig.succeed("get_config", rig.handle, rig.constant("OUTPUT_SHAPE"), outShape);
    const output = new Int16Array(10).fill(77);
    rig.succeed("process", rig.handle, rig.scratch, rig.input(), output, inShape, roomyShape);
    expect([inShape, outShape, roomyShape]).toEqual([vector(12), vector(8), vector(8)]);
    expect([...output.subarray(8)]).toEqual([77, 77]);
  });

  test("may write its output over its input", () => {
    const rig = new Rig(kind);
    const data = allocForTest(Int16Array, 12);
    data.set(rig.input());
    const expected = rig.step(data, rig.newHandle());
    rig.succeed("process", rig.handle, rig.scratch, data, data, vector(12), vector(8));
    expect([...data.subarray(0, 8)]).toEqual([...expected]);
  });
});
