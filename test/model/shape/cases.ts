// For each operator that moves elements, random models with what the plain reference makes of them.
import fc from "fast-check";
import type { TensorDescription } from "../../../examples/tflite-writer.js";
import * as reference from "../../reference/reorg.js";
import { at, build, countOf, range, type Grid } from "../../reference/reorg.js";
import { eachOf, margins, scrambled, shapes } from "../../kernels/reorg/arbitraries.js";
import { between } from "../../support/arbitraries.js";
import { integers, ints, type OneOperator } from "./one-operator.js";

export const ARRAYS = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
};
const ZERO_POINT = -7;

/** A grid is an input that arrives with the run: indices if it says so, else of the type under test. */
interface Case {
  inputs: ((Grid & { type?: "int32" }) | TensorDescription)[];
  outputs: Grid[];
  options?: OneOperator["options"];
}

/** Draws one value from an arbitrary. */
type Draw = <T>(arbitrary: fc.Arbitrary<T>) => T;
type Recipe = (draw: Draw, type: keyof typeof ARRAYS) => Case;

const gridOf = (draw: Draw, type, minRank = 1, maxRank = 4, most = 500) =>
  scrambled(ARRAYS[type], draw(shapes(minRank, maxRank, most)));
const axisOf = (draw: Draw, rank: number) => draw(between(0, rank - 1));
const signed = (draw: Draw, axis: number, rank: number) => draw(fc.constantFrom(axis, axis - rank));
const pairs = (list: number[][]) => integers(list.flat(), [list.length, 2]);
const defaultPadding = (type) => (type === "int8" ? ZERO_POINT : type === "int64" ? 0n : 0);
const indices = (grid: Grid, isConstant: boolean) =>
  isConstant ? integers(grid.values as number[], grid.shape) : { ...grid, type: "int32" as const };

/** A whole, and its parts along an axis: equal if `size` is given. */
function parted(draw: Draw, type, size?: number) {
  const shape = draw(shapes(1, 4, 150));
  const axis = axisOf(draw, shape.length);
  const sizes = draw(fc.array(size ? fc.constant(size) : between(1, 5), { minLength: 2, maxLength: 4 }));
  const sumOf = (list: number[]) => list.reduce((sum, part) => sum + part, 0);
  const whole = scrambled(ARRAYS[type], shape.with(axis, sumOf(sizes)));
  const starts = sizes.map((_, i) => sumOf(sizes.slice(0, i)));
  const parts = starts.map((start, i) => reference.pickAlong(whole, axis, range(start, start + sizes[i])));
  const layers = parts.map((part) => ({ ...part, shape: part.shape.toSpliced(axis, 1) }));
  return { whole, parts, layers, sizes, axis: signed(draw, axis, shape.length) };
}

function depthAndSpace(draw: Draw, type) {
  const block = draw(between(1, 3));
  const shape = draw(shapes(4, 4, 150));
  const deep = scrambled(ARRAYS[type], shape.with(3, shape[3] * block ** 2));
  return { block, deep, wide: reference.depthToSpace(deep, block) };
}

function batchAndSpace(draw: Draw, type) {
  const space = gridOf(draw, type, 4, 4, 200);
  const [batches, height, width, channels] = space.shape;
  const block = draw(fc.tuple(between(1, 3), between(1, 3)));
  const before = draw(fc.tuple(between(0, 3), between(0, 3)));
  const blocks = [height, width].map((size, i) => Math.ceil((before[i] + size) / block[i]));
  const edges = [height, width].map((size, i) => [before[i], blocks[i] * block[i] - before[i] - size]);
  const shape = [batches * countOf(block), ...blocks, channels];
  const batch = reference.spaceToBatch(space, shape, block, before, defaultPadding(type));
  return { space, batch, geometry: [integers(block), pairs(edges)] };
}

/** Python's `input[begin:end:step]` and `input[begin]` on every axis. */
const stridedSlice: Recipe = (draw, type) => {
  const input = gridOf(draw, type);
  const axes = input.shape.map((size) => {
    const kind = draw(fc.constantFrom("range", "range", "index"));
    const step = kind === "index" ? 1 : draw(fc.constantFrom(1, 1, 2, 3, -1, -2));
    const [low, high] = draw(fc.tuple(between(0, size - 1), between(0, size - 1))).sort((a, b) => a - b);
    const [start, stop] = step > 0 ? [low, high + 1] : [high, low - 1];
    const isOpen = (index: number) => kind === "range" && (step > 0 ? [0, size] : [size - 1, -1]).includes(index);
    const spell = (index: number) =>
      isOpen(index) && draw(fc.boolean())
        ? null
        : index < 0
          ? -size - 9
          : index === size
            ? size + 9
            : signed(draw, index, size);
    const taken = kind === "index" ? [start] : range(start, stop, step);
    return { kind, step, taken, begin: spell(start), end: spell(stop) };
  });
  const mask = (test) => axes.reduce((bits, axis, i) => bits | (Number(test(axis)) << i), 0);
  const masks = [
    ({ begin }) => begin === null,
    ({ end }) => end === null,
    () => 0,
    () => 0,
    ({ kind }) => kind === "index",
  ];
  const { values } = reference.pick(
    input,
    axes.map(({ taken }) => taken),
  );
  const shape = axes.flatMap(({ kind, taken }) => (kind === "index" ? [] : taken.length));
  return {
    inputs: [input, ...["begin", "end", "step"].map((field) => integers(axes.map((axis) => axis[field] ?? 1)))],
    outputs: [{ shape, values }],
    options: ["StridedSlice", ...ints(...masks.map(mask))],
  };
};

export const RECIPES: Record<string, Recipe> = {
  PAD(draw, type) {
    const input = gridOf(draw, type);
    const edges = draw(margins(input.shape, () => 2));
    return { inputs: [input, pairs(edges)], outputs: [reference.pad(input, edges, defaultPadding(type))] };
  },
  PADV2(draw, type) {
    const input = gridOf(draw, type);
    const edges = draw(margins(input.shape, () => 2));
    const value = scrambled(ARRAYS[type], [1], 99);
    return { inputs: [input, pairs(edges), value], outputs: [reference.pad(input, edges, value.values[0])] };
  },
  MIRROR_PAD(draw, type) {
    const input = gridOf(draw, type, 1, 4, 200);
    const repeatsEdge = draw(fc.boolean());
    const edges = draw(margins(input.shape, (size) => (repeatsEdge ? size : size - 1)));
    const output = reference.mirrorPad(input, edges, repeatsEdge);
    return { inputs: [input, pairs(edges)], outputs: [output], options: ["MirrorPad", { byte: repeatsEdge }] };
  },
  TRANSPOSE(draw, type) {
    const input = gridOf(draw, type, 2, 5, 1500);
    const order = draw(fc.shuffledSubarray(range(0, input.shape.length), { minLength: input.shape.length }));
    return { inputs: [input, integers(order)], outputs: [reference.transpose(input, order)] };
  },
  REVERSE_V2(draw, type) {
    const input = gridOf(draw, type);
    const axes = draw(fc.shuffledSubarray(range(0, input.shape.length), { minLength: 1 }));
    const output = axes.reduce(
      (grid, axis) => reference.pickAlong(grid, axis, range(grid.shape[axis] - 1, -1, -1)),
      input,
    );
    return { inputs: [input, integers(axes)], outputs: [output] };
  },
  DEPTH_TO_SPACE(draw, type) {
    const { block, deep, wide } = depthAndSpace(draw, type);
    return { inputs: [deep], outputs: [wide], options: ["DepthToSpace", ...ints(block)] };
  },
  SPACE_TO_DEPTH(draw, type) {
    const { block, deep, wide } = depthAndSpace(draw, type);
    return { inputs: [wide], outputs: [deep], options: ["SpaceToDepth", ...ints(block)] };
  },
  BATCH_TO_SPACE_ND(draw, type) {
    const { space, batch, geometry } = batchAndSpace(draw, type);
    return { inputs: [batch, ...geometry], outputs: [space] };
  },
  SPACE_TO_BATCH_ND(draw, type) {
    const { space, batch, geometry } = batchAndSpace(draw, type);
    return { inputs: [space, ...geometry], outputs: [batch] };
  },
  CONCATENATION(draw, type) {
    const { whole, parts, axis } = parted(draw, type);
    return { inputs: parts, outputs: [whole], options: ["Concatenation", ...ints(axis)] };
  },
  PACK(draw, type) {
    const { whole, layers, axis } = parted(draw, type, 1);
    return { inputs: layers, outputs: [whole], options: ["Pack", ...ints(layers.length, axis)] };
  },
  UNPACK(draw, type) {
    const { whole, layers, axis } = parted(draw, type, 1);
    return { inputs: [whole], outputs: layers, options: ["Unpack", ...ints(layers.length, axis)] };
  },
  SPLIT(draw, type) {
    const { whole, parts, axis } = parted(draw, type, draw(between(1, 4)));
    return { inputs: [integers([axis], []), whole], outputs: parts, options: ["Split", ...ints(parts.length)] };
  },
  SPLIT_V(draw, type) {
    const { whole, parts, sizes, axis } = parted(draw, type);
    const listed = draw(fc.constantFrom(sizes, sizes.with(1, -1)));
    const inputs = [whole, integers(listed), integers([axis], [])];
    return { inputs, outputs: parts, options: ["SplitV", ...ints(parts.length)] };
  },
  SLICE(draw, type) {
    const input = gridOf(draw, type);
    const starts = draw(eachOf(input.shape, (size) => between(0, size - 1)));
    const sizes = draw(
      eachOf(starts, (start, axis) => fc.oneof(fc.constant(-1), between(1, input.shape[axis] - start))),
    );
    const taken = starts.map((start, axis) => range(start, sizes[axis] < 0 ? input.shape[axis] : start + sizes[axis]));
    const begin = indices({ shape: [starts.length], values: starts }, draw(fc.boolean()));
    return { inputs: [input, begin, integers(sizes)], outputs: [reference.pick(input, taken)] };
  },
  STRIDED_SLICE: stridedSlice,
  GATHER(draw, type) {
    const input = gridOf(draw, type, 1, 4, 200);
    const axis = axisOf(draw, input.shape.length);
    const batchRank = draw(between(0, axis));
    const own = draw(shapes(0, 2, 9));
    const rows = build([...input.shape.slice(0, batchRank), ...own], () => draw(between(0, input.shape[axis] - 1)));
    const output = build(input.shape.toSpliced(axis, 1, ...own), (index) => {
      const row = at(rows, [...index.slice(0, batchRank), ...index.slice(axis, axis + own.length)]);
      return at(input, index.toSpliced(axis, own.length, Number(row)));
    });
    const options = ints(signed(draw, axis, input.shape.length), batchRank);
    return { inputs: [input, indices(rows, draw(fc.boolean()))], outputs: [output], options: ["Gather", ...options] };
  },
  GATHER_ND(draw, type) {
    const input = gridOf(draw, type);
    const depth = draw(between(1, input.shape.length));
    const count = draw(between(1, 6));
    const tuples = build([count, depth], ([, axis]) => draw(between(0, input.shape[axis] - 1)));
    const output = build([count, ...input.shape.slice(depth)], ([tuple, ...rest]) =>
      at(input, [...range(0, depth).map((axis) => Number(at(tuples, [tuple, axis]))), ...rest]),
    );
    return { inputs: [input, indices(tuples, draw(fc.boolean()))], outputs: [output] };
  },
  BROADCAST_TO(draw, type) {
    const shape = draw(shapes(1, 5));
    const kept = draw(eachOf(shape.slice(axisOf(draw, shape.length)), (size) => fc.constantFrom(1, size)));
    const input = scrambled(ARRAYS[type], kept);
    return { inputs: [input, integers(shape)], outputs: [reference.broadcast(input, shape)] };
  },
  FILL(draw, type) {
    const shape = draw(shapes(1, 3));
    const value = scrambled(ARRAYS[type], [], 5);
    return { inputs: [integers(shape), value], outputs: [reference.broadcast(value, shape)] };
  },
};

/** The model of a case, and the arrays that it is run on. */
export function describeCase(name: string, type: keyof typeof ARRAYS, { inputs, outputs, options }: Case) {
  const quantization = { int8: { scale: 0.5, zeroPoint: ZERO_POINT }, int16: { scale: 0.5 } }[type];
  const describe = (tensor) => ("data" in tensor ? tensor : { type, ...quantization, ...tensor });
  return {
    operator: { name, inputs: inputs.map(describe), outputs: outputs.map(describe), options },
    arrays: inputs.flatMap((input) =>
      "values" in input ? [ARRAYS[input.type ?? type].from(input.values as never)] : [],
    ),
  };
}
