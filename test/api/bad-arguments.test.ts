import { expect, test } from "vitest";
import { PROTOTYPES, isSizeQuery, pointeeOf } from "../../src/conformance/prototypes.js";
import { describe as describeValue } from "../../src/runtime/errors.js";
import { elementsOutOfRange, valuesOutOfRange } from "./ranges.js";
import { Stage, faultOfRefusal, nn, typicalCall } from "./stage.js";

function notNumbers(value) {
  return [NaN, null, undefined, String(value), BigInt(Math.round(value)), true, [value], Symbol()];
}

/** Some of these turn into the good value where an integer is cut to 32 bits. */
function badIntegers(value) {
  return [...notNumbers(value), value + 0.5, value + 2 ** 32, value - 2 ** 32, 2 ** 31, Infinity, -Infinity];
}

/** The elements after the last row, column or vector, which a strided array need not have. */
function slackOf(stage: Stage, name: string) {
  const get = (...names) => names.map((candidate) => stage.get(candidate)).find((value) => value !== undefined);
  const isMatmul = get("vec_offset") !== undefined;
  const reach = (count, step, length) => stage.get(name).length - ((count - 1) * step + length);
  if (name === "p_mat1") return reach(get("rows"), get("row_stride1", "row_stride"), get("cols1", "cols"));
  if (name === "p_mat2" && isMatmul) return reach(get("vec_count"), get("vec_offset"), get("cols"));
  if (name === "p_mat2") return reach(get("rows"), get("row_stride2"), get("cols2"));
  if (name === "p_out" && get("out_stride")) {
    return reach(get("rows"), get("out_stride"), isMatmul ? (get("vec_count") - 1) * get("out_offset") + 1 : 1);
  }
  const strides = get(`${name.slice(2)}_strides`);
  return strides ? strides.reduce((left, stride, d) => left - stride * (get("out_extents")[d] - 1), reach(1, 0, 1)) : 0;
}

function badArrays(array, parameter, slack = 0) {
  const isList = elementsOutOfRange(parameter.name) && !/shift|multiplier/.test(parameter.name);
  const bad = [undefined, 0, "text", array.buffer, new DataView(array.buffer), { length: array.length }];
  if (!parameter.nullable) bad.push(null);
  if (array.length > slack) bad.push(array.subarray(0, 0), array.subarray(0, array.length - slack - 1));
  if (!isList && !elementsOutOfRange(parameter.name)) bad.push(Array.from(array));
  if (pointeeOf(parameter) && parameter.dir !== "scratch") {
    const sameWidth = { 1: array instanceof Int8Array ? Uint8Array : Int8Array, 2: Uint16Array, 4: Uint32Array };
    bad.push(new (sameWidth[array.BYTES_PER_ELEMENT] ?? BigUint64Array)(array.length), new Float64Array(array.length));
  }
  if (array.length === 0) return bad;
  for (const value of elementsOutOfRange(parameter.name) ?? []) bad.push(array.with(0, value), array.with(-1, value));
  if (isList) bad.push(...badIntegers(array.at(-1)).map((value) => Array.from(array).with(-1, value)));
  return bad;
}

function badValues(stage: Stage, parameter) {
  const value = stage.get(parameter.name);
  if (parameter.type === "f32") return notNumbers(value);
  if (!parameter.type.endsWith("*"))
    return [...badIntegers(value), ...valuesOutOfRange(stage.prototype, parameter.name)];
  if (!parameter.type.endsWith("**")) return badArrays(value, parameter, slackOf(stage, parameter.name));
  const withBadItem = badArrays(value.at(-1), parameter).map((item) => value.with(-1, item));
  return [null, undefined, value[0], value.slice(1), ...withBadItem];
}

test.each(PROTOTYPES)("$name refuses each bad argument, names it and writes nothing", (prototype) => {
  const stage = new Stage(prototype, typicalCall(prototype), "heap");
  const heapBytes = nn.heapBytes;
  const faults = [];
  for (const parameter of prototype.args) {
    for (const value of badValues(stage, parameter)) {
      const fault = faultOfRefusal(stage, stage.with({ [parameter.name]: value }), parameter.name);
      if (fault) faults.push(`${parameter.name} = ${describeValue(value)}: ${fault}`);
    }
  }
  expect(faults).toEqual([]);
  expect(faultOfRefusal(stage, [], "undefined")).toBeUndefined();
  expect(nn.heapBytes).toBe(heapBytes);
  expect(Math.sign(stage.call())).toBe(isSizeQuery(prototype) ? 1 : 0);
});
