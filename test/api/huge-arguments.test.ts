import { expect, test } from "vitest";
import { PROTOTYPES, isSizeQuery } from "../../src/conformance/prototypes.js";
import { elementsOutOfRange } from "./ranges.js";
import { Stage, faultOfRefusal, nn, typicalCall } from "./stage.js";

const INT32_MAX = 2 ** 31 - 1;
const EXTREMES = [INT32_MAX, 2 ** 30, 2 ** 16, -(2 ** 31), 31, -31];

/** The arguments that some array's length is a multiple of. */
const SIZE =
  /^(rows|cols\d?|vec_(count|length)|num_(el|vecs)\w*|dims_\d|(in|out|filter|weight)\w*_(height|width|channels|depth))$/;

/** Those that place a window: past some value, it no longer matters how large they are. */
const DISTANCE = /^([xy]_(stride|padding)|(stride|pad|dilation)_(width|height))$/;
const FAR = 5000;

const namesIn = (prototype, pattern) => prototype.args.map(({ name }) => name).filter((name) => pattern.test(name));

/** Each integer, and each element of a list or the first of an array of parameters, at each extreme. */
function* extremeChanges(stage: Stage) {
  for (const { name, type } of stage.prototype.args) {
    const value = stage.get(name);
    const indices = elementsOutOfRange(name) && type === "i32*" ? [...value.keys()].slice(0, 8) : [];
    for (const extreme of EXTREMES) {
      if (!type.endsWith("*")) yield { [name]: extreme };
      for (const index of indices) yield { [name]: value.with(index, extreme) };
    }
  }
}

test.each(PROTOTYPES)("$name answers extreme values without a trap or a stray write", (prototype) => {
  const stage = new Stage(prototype, typicalCall(prototype), "heap");
  const faults = [];
  for (const changes of extremeChanges(stage)) {
    const status = stage.call(stage.with(changes));
    const isAnswer = status === -1 || (isSizeQuery(prototype) ? status > 0 && status <= INT32_MAX : status === 0);
    const isClean = status === -1 ? stage.isUntouched() : stage.isUntouchedBesideOutputs();
    if (!isAnswer || !isClean) faults.push(`${Object.entries(changes)}: ${status}`);
  }
  expect(faults).toEqual([]);
});

const KERNELS = PROTOTYPES.filter((prototype) => !isSizeQuery(prototype));

test.each(KERNELS)("$name refuses sizes whose product overflows 32 bits", (prototype) => {
  const stage = new Stage(prototype, typicalCall(prototype), "heap");
  const sizes = namesIn(prototype, SIZE);
  const shapes = namesIn(prototype, /shape$|extents$/);
  const allShapes = (size) => Object.fromEntries(shapes.map((name) => [name, stage.get(name).map(() => size)]));
  // 2^30 elements of four bytes, and 2^16 times 2^16 of any, wrap to none at all.
  const overflows = [
    ...sizes.flatMap((name) => [{ [name]: INT32_MAX }, { [name]: 2 ** 30 }]),
    ...sizes.flatMap((first, i) => sizes.slice(i + 1).map((second) => ({ [first]: 2 ** 16, [second]: 2 ** 16 }))),
    ...(shapes.length > 0 ? [allShapes(2 ** 16), allShapes(INT32_MAX)] : []),
  ];
  expect(overflows.length).toBeGreaterThan(0);
  const faults = overflows.flatMap((changes) => {
    const fault = faultOfRefusal(stage, stage.with(changes), namesIn(prototype, /./).join("|"));
    return fault ? [`${Object.entries(changes)}: ${fault}`] : [];
  });
  expect(faults).toEqual([]);
});

test.each(KERNELS.filter((prototype) => namesIn(prototype, DISTANCE).length > 0))(
  "$name places its windows rightly at any distance",
  (prototype) => {
    const stage = new Stage(prototype, typicalCall(prototype), "heap");
    const resultAt = (name, distance) => {
      expect(stage.call(stage.with({ [name]: distance })), `${name} = ${distance}: ${nn.lastError}`).toBe(0);
      const bytes = stage.outputBytes();
      expect(stage.isUntouchedBesideOutputs()).toBe(true);
      return [...bytes];
    };
    for (const name of namesIn(prototype, prototype.family === "pool" ? /stride|padding|kernel/ : DISTANCE)) {
      for (const distance of [2 ** 30, INT32_MAX]) expect(resultAt(name, distance), name).toEqual(resultAt(name, FAR));
    }
  },
);
