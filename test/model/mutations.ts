// Damages models at random: their bytes, or what they describe.
import { TENSOR_TYPES, writeTflite } from "../../examples/tflite-writer.js";
import { elementCount } from "../../src/kernels/shape.js";
import { readGraph } from "../../src/model/file/read.js";
import { operatorName, optionsName } from "../../src/model/file/schema.js";
import { resolveLimits } from "../../src/model/limits.js";
import { isConstant, valuesOf } from "../../src/model/tensor.js";
import { randomBytes } from "./builders.js";

const EDGES = [
  0,
  1,
  2,
  3,
  4,
  5,
  7,
  8,
  9,
  16,
  17,
  33,
  127,
  128,
  255,
  256,
  1000,
  32767,
  32768,
  65536,
  2 ** 30,
  2 ** 31 - 1,
  -1,
  -2,
  -3,
  -128,
  -129,
  -(2 ** 31),
];
const REALS = [0, -1, 1e-45, 1e-30, 1e-9, 1e-4, 1, 300, 1e9, 1e30, 3e38, Infinity, NaN];
const SIZES = [0, 1, 1, 2, 3, 4, 5, 7, 8, 15, 16, 17, 31, 33, 64, 257, 4099];
const TYPE_CODES = [0, 2, 3, 4, 6, 7, 9, 13];

export type Random = () => number;

function pick<T>(random: Random, choices: ArrayLike<T>): T {
  return choices[Math.floor(random() * choices.length)];
}

function placesOf(values: Int32Array | Float32Array | Uint8Array, test: (value: number) => boolean): number[] {
  const places = [];
  for (let i = 2; i < values.length; i++) if (test(values[i])) places.push(i);
  return places;
}

/** Most changes keep the file's structure, so that they reach the operators. */
function mutateBytes(original: Uint8Array, random: Random): Uint8Array {
  const bytes = original.slice();
  const words = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
  const reals = new Float32Array(bytes.buffer, 0, words.length);
  const small = placesOf(words, (word) => Math.abs(word) <= 64);
  const replace = (values, from, to, share) => {
    for (const at of placesOf(values, (value) => value === from)) if (random() < share) values[at] = to;
  };
  const changes = [
    () => (bytes[Math.floor(random() * bytes.length)] ^= 1 << (8 * random())),
    () => (words[Math.floor(random() * words.length)] = pick(random, EDGES)),
    () => (words[pick(random, small)] = pick(random, EDGES)),
    () => (words[pick(random, small)] += pick(random, [-1, 1])),
    () =>
      (reals[
        pick(
          random,
          placesOf(reals, (real) => real > 1e-7 && real < 100),
        )
      ] = pick(random, REALS)),
    // One dimension, or one type, in several tensors at once.
    () => replace(words, words[pick(random, small)] || 5, pick(random, EDGES), pick(random, [0.5, 1])),
    () => replace(bytes, pick(random, [7, 9]), pick(random, TYPE_CODES), pick(random, [0.5, 1])),
    // Another operator.
    () => {
      const code = pick(
        random,
        placesOf(bytes, (byte) => byte > 0 && byte < 128),
      );
      replace(bytes, bytes[code], Math.floor(random() * 128), 1);
    },
  ];
  do pick(random, changes)();
  while (random() < 0.35);
  return bytes;
}

function codeOf(nameOf: (code: number) => string, name: string): number {
  return Array.from({ length: 256 }, (_, code) => nameOf(code)).indexOf(name);
}

/** The options as 32-bit fields. A byte reads the same from the low end of one. */
function describeOptions({ optionsName: name, options }) {
  if (name === null || name === "Reshape" || name === "Squeeze") return undefined;
  const field = (_, i) =>
    !options.has(i) ? null : name === "VarHandle" ? { string: options.string(i) } : { int: options.int(i) };
  return { type: codeOf(optionsName, name), fields: Array.from({ length: 7 }, field) };
}

function describeModel(bytes: Uint8Array) {
  const indices = (tensors) => tensors.map((tensor) => tensor?.index ?? -1);
  // The margin lets a last byte field be read as 32 bits.
  const { subgraphs } = readGraph(new Uint8Array(Buffer.concat([bytes, Buffer.alloc(3)])), resolveLimits());
  return subgraphs.map(({ tensors, nodes, inputs, outputs }) => ({
    tensors: tensors.map((tensor) => ({
      type: TENSOR_TYPES[tensor.type],
      shape: [...tensor.shape],
      data: tensor.nibbles?.slice() ?? (isConstant(tensor) ? valuesOf(tensor) : undefined),
      scale: tensor.scales.length > 0 ? [...tensor.scales] : undefined,
      zeroPoint: tensor.zeroPoint,
      quantizedDimension: tensor.quantizedDimension,
      variable: tensor.isVariable,
    })),
    operators: nodes.map((node) => ({
      code: node.isCustom ? node.type : codeOf(operatorName, node.type),
      inputs: indices(node.inputs),
      outputs: indices(node.outputs),
      options: describeOptions(node),
      customOptions: node.customOptions,
    })),
    inputs: indices(inputs),
    outputs: indices(outputs),
  }));
}

/** Writes a well-formed file. Its outputs' shapes are left open and its buffers are long enough, so much of it runs. */
function mutateDescription(original: Uint8Array, random: Random): Uint8Array {
  const subgraphs = describeModel(original);
  const [{ tensors, operators, inputs }] = subgraphs;
  const any = (choices) => pick(random, choices);
  const anyPlace = (list) => Math.floor(random() * list.length);
  const changes = [
    ({ shape }) => (shape[anyPlace(shape)] = any(SIZES)),
    ({ shape }) => shape.splice(anyPlace(shape), any([0, 1]), ...any([[], [1], [2]])),
    ({ shape }) => {
      const [from, to] = [any(shape), any(SIZES)];
      for (const tensor of tensors) {
        tensor.shape = tensor.shape.map((size) => (size === from ? to : size));
        if (tensor.scale?.length > 1) tensor.scale.length = 1;
      }
    },
    (tensor) => (tensor.type = any(TYPE_CODES)),
    ({ type: from }) => {
      const type = any(TYPE_CODES);
      for (const tensor of tensors)
        if (tensor.type === from) Object.assign(tensor, { type, scale: tensor.scale ?? [0.1], zeroPoint: 0 });
    },
    (tensor) => (tensor.scale = [any(REALS)]),
    (tensor) => (tensor.zeroPoint = any(EDGES)),
    (tensor) => (tensor.variable = !tensor.variable),
    ({ data }) => data && (data[anyPlace(data)] = data instanceof BigInt64Array ? BigInt(any(EDGES)) : any(EDGES)),
    (tensor) => {
      const at = inputs.indexOf(tensors.indexOf(tensor));
      if (at >= 0) inputs.splice(at, 1);
      else if (tensor.data) inputs.push(tensors.indexOf(tensor));
      tensor.data = at >= 0 ? new Int8Array(0) : undefined;
    },
    (_, { options }) =>
      options && (options.fields[anyPlace(options.fields)] = { int: any(any([EDGES, [0, 1, 2, 3]])) }),
    (_, { inputs }) => (inputs[anyPlace(inputs)] = any([-1, anyPlace(tensors)])),
    (_, operator) => Object.assign(operator, { code: Math.floor(145 * random()), options: undefined }),
  ];
  do any(changes)(any(tensors), any(operators));
  while (random() < 0.5);

  for (const at of operators.flatMap(({ outputs }) => outputs))
    tensors[at].shapeSignature = tensors[at].shape.map(() => -1);
  for (const tensor of tensors.filter(({ data }) => data)) {
    const bytes = randomBytes(Math.max(Math.min(8 * elementCount(tensor.shape), 2 ** 14), tensor.data.byteLength), 1);
    bytes.set(new Int8Array(tensor.data.buffer));
    tensor.data = bytes;
  }
  return writeTflite(...subgraphs);
}

export function mutate(original: Uint8Array, random: Random): Uint8Array {
  return (random() < 0.4 ? mutateBytes : mutateDescription)(original, random);
}
