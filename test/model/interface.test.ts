import { describe, expect, test } from "vitest";
import { loadModel } from "xann/model";
import { writeTflite } from "../../examples/tflite-writer.js";
import { inspectModel } from "../../src/model/inspect.js";
import { loadModelWith } from "../../src/model/model.js";
import { instances } from "../support/instances.js";
import { CODES, denseModel, denseWith, errorLike, loadError, thrownBy, withModel } from "./builders.js";

const nn = instances.double;
const dense = writeTflite(denseModel());
const features = Int8Array.of(10, -20, 30, -40);
const scores = withModel(dense, (model) => model.run([features])[0]);

/** A model whose output is its input. */
function identity(tensor) {
  return writeTflite({ tensors: [{ shape: [2], ...tensor }], operators: [], inputs: [0], outputs: [0] });
}

describe("loadModel", () => {
  test("lists the inputs and outputs", () => {
    withModel(dense, ({ inputs, outputs }) => {
      expect(inputs).toEqual([{ name: "features", type: "int8", shape: [1, 4], scale: 0.5, zeroPoint: -3 }]);
      expect(outputs).toEqual([{ name: "scores", type: "int8", shape: [1, 3], scale: 0.25, zeroPoint: 7 }]);
    });
  });

  test("takes a buffer or an unaligned view, and does not need it afterwards", () => {
    const shifted = Buffer.concat([Buffer.alloc(3), dense]).subarray(3);
    for (const bytes of [dense.slice().buffer, shifted]) {
      withModel(bytes, (model) => {
        (ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes)).fill(0);
        expect(model.run([features])).toEqual([scores]);
      });
    }
  });

  test.each([
    ["model.tflite", undefined, 'bytes is "model.tflite", but must be the contents'],
    [dense, null, "options is null"],
    [dense, { limit: {} }, "be operators or limits"],
    [dense, { limits: { maxBytes: 1 } }, "be one of maxFileBytes"],
    [dense, { limits: { maxOperations: NaN } }, "the limit maxOperations is NaN"],
    [dense, { operators: [] }, "maps names to functions"],
    [dense, { operators: { MINE: {} } }, "the operator MINE is an Object"],
  ])("refuses bad arguments: %#", (bytes, options, message) => {
    expect(loadError(bytes, options)).toMatchObject(errorLike("INVALID_ARGUMENT", message));
  });

  test("refuses a promise of an instance", () => {
    expect(thrownBy(() => loadModel(Promise.resolve(nn), dense)).message).toContain("await createNN()");
  });

  test("takes a batch dimension of -1 as 1", () => {
    const bytes = denseWith(({ tensors }) => {
      tensors[0].shapeSignature = [-1, 4];
      tensors[3].shape = [-1, 3];
    });
    withModel(bytes, (model) => expect([model.outputs[0].shape, model.run([features])]).toEqual([[1, 3], [scores]]));
  });

  test("settles an open dimension from the input", () => {
    const bytes = denseWith(({ tensors }) => {
      tensors[0].shape = [2, 4];
      tensors[3].shapeSignature = [-1, 3];
    });
    const [got] = withModel(bytes, (model) => model.run([Int8Array.of(...features, ...features)]));
    expect(got).toEqual(Int8Array.of(...scores, ...scores));
  });

  test("computes at load what depends on constants alone", () => {
    const bytes = denseWith((model) => {
      model.tensors[0].data = features;
      model.inputs = [];
    });
    withModel(bytes, (model) => expect(model.trace([])).toMatchObject([{ data: scores, microseconds: 0 }]));
  });
});

describe("run", () => {
  test("returns unshared arrays that later runs leave alone", () => {
    withModel(dense, (model) => {
      const [first] = model.run([features]);
      expect(model.run([new Int8Array(4)])[0]).not.toEqual(scores);
      expect(first).toEqual(scores);
      expect(first.buffer).toBeInstanceOf(ArrayBuffer);
    });
  });

  test("fills the caller's arrays, also after the heap has grown", () => {
    withModel(dense, (model) => {
      nn.free(nn.alloc(Int8Array, 2 ** 25));
      const outputs = [new Int8Array(3)];
      expect(model.run([features], outputs)).toBe(outputs);
      expect(outputs).toEqual([scores]);
    });
  });

  test.each([
    [features, undefined, "inputs is an Int8Array of length 4, but must be a list of 1 typed array"],
    [[], undefined, "a list of 1 typed array"],
    [[new Float32Array(4)], undefined, "inputs[0] is a Float32Array of length 4, but must be an Int8Array of length 4"],
    [[new Int8Array(5)], undefined, "for int8 [1, 4]"],
    [[[1, 2, 3, 4]], undefined, "inputs[0] is [1, 2, 3, 4]"],
    [[features], [new Uint8Array(3)], "outputs[0] is a Uint8Array of length 3"],
    [[features], null, "outputs is null"],
  ])("refuses bad arrays: %#", (inputs, outputs, message) => {
    withModel(dense, (model) => {
      expect(thrownBy(() => model.run(inputs, outputs))).toMatchObject(errorLike("INVALID_ARGUMENT", message));
      expect(model.run([features])).toEqual([scores]);
    });
  });

  test("throws after dispose, which may be repeated", () => {
    const model = loadModel(nn, dense);
    model.dispose();
    model.dispose();
    const uses = [
      () => model.run([features]),
      () => model.trace([features]),
      () => model.reset(),
      () => model.quantize([1], model.inputs[0]),
    ];
    for (const use of uses) expect(thrownBy(use).code).toBe("DISPOSED");
  });
});

describe("quantize and dequantize", () => {
  test.each([
    [
      { type: "int8", scale: 0.5, zeroPoint: -3 },
      [0.25, -0.25, 1e9, -Infinity],
      Int8Array.of(-2, -4, 127, -128),
      [0.5, -0.5, 65, -62.5],
    ],
    [{ type: "uint8", scale: 2, zeroPoint: 128 }, [3, -999], Uint8Array.of(130, 0), [4, -256]],
    [{ type: "int16" }, [2.5, 1e6], Int16Array.of(3, 32767), [3, 32767]],
    [{ type: "int32", scale: 0.25 }, [-1.125, 1e20], Int32Array.of(-5, 2 ** 31 - 1), [-1.25, 2 ** 29]],
    [{ type: "int64" }, [2 ** 40 + 1], BigInt64Array.of(2n ** 40n + 1n), [2 ** 40]],
    [{ type: "float32" }, [0.5], Float32Array.of(0.5), [0.5]],
    [{ type: "bool" }, [0, -2], Uint8Array.of(0, 1), [0, 1]],
  ])("%o", (tensor, reals, quantized, back) => {
    withModel(identity(tensor), (model) => {
      expect(model.quantize(reals, model.inputs[0])).toEqual(quantized);
      expect(model.dequantize(quantized, model.outputs[0])).toEqual(Float32Array.from(back));
    });
  });

  test("refuse what they cannot convert", () => {
    withModel(dense, ({ quantize, dequantize, inputs: [input] }) => {
      expect(thrownBy(() => quantize([1, NaN], input)).message).toContain("values[1] is NaN");
      expect(thrownBy(() => quantize("12", input)).message).toContain("an array of numbers");
      expect(thrownBy(() => quantize([1], 0)).message).toContain("this model's inputs or outputs");
      expect(thrownBy(() => dequantize(new Uint8Array(4), input)).message).toContain("must be an Int8Array");
    });
  });
});

describe("what is not supported", () => {
  const mixed = denseWith(({ tensors, operators }) => {
    tensors[1].type = "float16";
    tensors.push(tensors[3], tensors[3], tensors[3]);
    operators.push(
      { code: CODES.GELU, inputs: [3], outputs: [4] },
      { code: "Mine\x1b[2J", inputs: [4], outputs: [5] },
      { code: CODES.GELU, inputs: [5], outputs: [6] },
    );
  });
  const lines = [
    "FULLY_CONNECTED (operator 0): a tensor that has the type float16 is not supported",
    "GELU (operators 1, 3): the operator is not supported",
    "Mine\ufffd[2J (operator 2): the custom operator is not supported",
  ];

  test("is listed in one error", () => {
    expect(loadError(mixed)).toMatchObject(errorLike("UNSUPPORTED_MODEL", lines.join("\n  ")));
  });

  test("includes an accelerator's operator, whose scratch input has no value", () => {
    const compiled = denseWith(({ tensors, operators }) => {
      delete tensors[1].data;
      operators[0].code = "ethos-u";
    });
    expect(loadError(compiled)).toMatchObject(errorLike("UNSUPPORTED_MODEL", "ethos-u (operator 0): the custom"));
    const operators = { "ethos-u": () => () => {} };
    expect(loadError(compiled, { operators }).message).toContain("a tensor that nothing writes");
  });

  test("includes int4 anywhere but in weights", () => {
    const added = denseWith(({ tensors, operators }) => {
      tensors[1].type = "int4";
      operators[0] = { code: CODES.ADD, inputs: [0, 1], outputs: [3] };
    });
    expect(loadError(added)).toMatchObject(errorLike("UNSUPPORTED_MODEL", "a tensor that has the type int4"));
  });

  test("can still be inspected", () => {
    const { unsupported, operators } = inspectModel(nn, mixed);
    expect(unsupported).toEqual(lines);
    expect(operators[0].inputs[1]).toMatchObject({ type: "float16", shape: [3, 4], isConstant: true });
  });

  test.each([
    ["the fused activation TANH", ({ operators }) => (operators[0].options = { type: 8, fields: [{ byte: 4 }] })],
    ["weights_format", ({ operators }) => (operators[0].options = { type: 8, fields: [null, { byte: 1 }] })],
    ["int8 in place of float32 as input 1", ({ tensors }) => (tensors[0].type = tensors[3].type = "float32")],
    ["a zero point in these weights", ({ tensors }) => Object.assign(tensors[1], { scale: [1, 1, 1], zeroPoint: 1 })],
  ])("is named: %s", (message, change) => {
    expect(loadError(denseWith(change))).toMatchObject(errorLike("UNSUPPORTED_MODEL", message));
  });
});

test("inspection counts the work and the memory", () => {
  const before = nn.heapBytes;
  const summary = inspectModel(nn, dense);
  expect(summary).toMatchObject({ macs: 12, constantBytes: 24, fileBytes: dense.length, unsupported: [] });
  withModel(dense, () => expect(nn.heapBytes - before).toBe(summary.heapBytes));
});

test("an accelerator takes over a layer", () => {
  const accelerate = ({ space, convolution }) => ({
    scratchBytes: 0,
    run: (output) => space.runtime.wasm.moveBytes(output, convolution.weights.address, 3),
  });
  const model = loadModelWith(nn, dense, {}, { accelerate });
  expect(model.run([features])).toEqual([denseModel().tensors[1].data.slice(0, 3)]);
  model.dispose();
});
