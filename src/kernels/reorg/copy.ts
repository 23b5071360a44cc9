// Plans the one strided copy to which every rearrangement of a tensor is reduced.

import { CopyAxis, CopyMethod, CopyPlan } from "../../runtime/generated/abi.js";
import { storeStruct, type Space } from "../../runtime/space.js";

/** Element `(i, j, ...)` is at `offset + i * strides[0] + j * strides[1] + ...`, counted in elements. */
export interface Layout {
  readonly offset: number;
  readonly strides: readonly number[];
}

/** A box of elements, and where it lies in two tensors. Only the input's strides may be 0 or negative. */
export interface Move {
  readonly shape: readonly number[];
  readonly output: Layout;
  readonly input: Layout;
}

/** Ready to run between two addresses. It allocates nothing. */
type Copy = (output: number, input: number) => void;

const VECTOR_BYTES = 16;
/** A window is a 32-bit offset and a vector of lane indices. */
const WINDOW_BYTES = 4 + VECTOR_BYTES;
/** A lane index that makes a swizzle give 0. */
const NO_LANE = 0x80;
/** Fewer runs are copied sooner than a shuffle is planned. */
const FEWEST_RUNS_TO_SHUFFLE = 64;

export function prepareCopy(space: Space, elementBytes: number, moves: readonly Move[]): Copy {
  const { wasm } = space.runtime;
  const planned = moves
    .filter(({ shape }) => !shape.includes(0))
    .map((move) => ({
      outputOffset: move.output.offset * elementBytes,
      inputOffset: move.input.offset * elementBytes,
      plan: planMove(space, elementBytes, move),
    }));
  return (output, input) => {
    for (let i = 0; i < planned.length; i++) {
      const { outputOffset, inputOffset, plan } = planned[i];
      wasm.copyStrided(output + outputOffset, input + inputOffset, plan);
    }
  };
}

function planMove(space: Space, elementBytes: number, move: Move): number {
  const axes = mergedAxes(elementBytes, move);
  const innermost = axes.at(-1);
  const isRun = innermost?.outputStride === elementBytes && innermost.inputStride === elementBytes;
  const runBytes = isRun ? axes.pop()!.count * elementBytes : elementBytes;
  if (axes.length === 0) axes.push({ count: 1, outputStride: 0, inputStride: 0 });
  return planTranspose(space, axes, runBytes) ?? planShuffle(space, axes, runBytes) ?? planRuns(space, axes, runBytes);
}

/** The fewest axes that describe a move, in bytes, in the order of the output. */
function mergedAxes(elementBytes: number, { shape, output, input }: Move): CopyAxis[] {
  // Sorted by insertion: a kernel plans on every call, and `Array.sort` alone would cost more than a small copy.
  const sorted: CopyAxis[] = [];
  for (let i = 0; i < shape.length; i++) {
    if (shape[i] === 1) continue;
    const outputStride = output.strides[i] * elementBytes;
    let place = sorted.length;
    for (; place > 0 && sorted[place - 1].outputStride < outputStride; place--) sorted[place] = sorted[place - 1];
    sorted[place] = { count: shape[i], outputStride, inputStride: input.strides[i] * elementBytes };
  }
  const axes: CopyAxis[] = [];
  for (const axis of sorted) {
    const outer = axes.at(-1);
    if (outer?.outputStride === axis.count * axis.outputStride && outer.inputStride === axis.count * axis.inputStride) {
      axis.count *= axes.pop()!.count;
    }
    axes.push(axis);
  }
  return axes;
}

function planTranspose(space: Space, axes: CopyAxis[], runBytes: number): number | undefined {
  const side = runBytes === 1 ? 8 : 4;
  const columns = axes[axes.length - 1];
  if (runBytes > 4 || runBytes === 3 || columns.outputStride !== runBytes || columns.count < side) return undefined;
  const rows = axes.find(({ inputStride, count }) => inputStride === runBytes && count >= side);
  if (rows === undefined || rows === columns) return undefined;
  const outer = axes.filter((axis) => axis !== rows && axis !== columns);
  return storePlan(space, CopyMethod.Transpose, outer, [rows, columns], runBytes);
}

function planShuffle(space: Space, axes: CopyAxis[], runBytes: number): number | undefined {
  let inner = axes.length - 1;
  if (2 * runBytes > VECTOR_BYTES || axes[inner].outputStride !== runBytes) return undefined;
  if (axes.reduce((runs, { count }) => runs * count, 1) < FEWEST_RUNS_TO_SHUFFLE) return undefined;

  // The input offset of each byte of a vector. Short inner axes go into it whole, the next one as far as it fits.
  let sources = repeat([0], runBytes, 1);
  for (; inner > 0; inner--) {
    const { count, inputStride } = axes[inner];
    const bytes = count * sources.length;
    if (bytes > VECTOR_BYTES || axes[inner - 1].outputStride !== bytes) break;
    sources = repeat(sources, count, inputStride);
  }
  const axis = axes[inner];
  const stepsPerVector = Math.min(axis.count, Math.floor(VECTOR_BYTES / sources.length));
  sources = repeat(sources, stepsPerVector, axis.inputStride);

  const starts = coverWithWindows(sources);
  const runsPerVector = sources.length / runBytes;
  if (starts.length > runsPerVector / 2 && inner === axes.length - 1) return undefined;
  const windows = storeWindows(space, starts, sources);
  const windowsEnd = windows + starts.length * WINDOW_BYTES;
  return storePlan(space, CopyMethod.Shuffle, axes.slice(0, inner), [axis], runBytes, {
    stepsPerVector,
    windows,
    windowsEnd,
  });
}

function repeat(offsets: readonly number[], count: number, stride: number): number[] {
  const repeated: number[] = [];
  for (let i = 0; i < count; i++) for (const offset of offsets) repeated.push(offset + i * stride);
  return repeated;
}

/** Where the fewest vectors start that hold all the offsets. */
function coverWithWindows(offsets: readonly number[]): number[] {
  const starts: number[] = [];
  for (let covered = -Infinity; ;) {
    let start = Infinity;
    for (const offset of offsets) if (offset >= covered && offset < start) start = offset;
    if (start === Infinity) return starts;
    starts.push(start);
    covered = start + VECTOR_BYTES;
  }
}

function storeWindows(space: Space, starts: readonly number[], sources: readonly number[]): number {
  const address = space.reserve(starts.length * WINDOW_BYTES);
  const { data } = space.runtime.heap;
  starts.forEach((start, i) => {
    const window = address + i * WINDOW_BYTES;
    data.setInt32(window, start, true);
    for (let lane = 0; lane < VECTOR_BYTES; lane++) {
      const index = lane < sources.length ? sources[lane] - start : -1;
      data.setUint8(window + 4 + lane, index >= 0 && index < VECTOR_BYTES ? index : NO_LANE);
    }
  });
  return address;
}

/** Each row costs a call, so a very short innermost axis changes places with a longer one. */
function planRuns(space: Space, axes: CopyAxis[], runBytes: number): number {
  let inner = axes[axes.length - 1];
  const outer = axes.at(-2);
  if (outer !== undefined && outer.count > inner.count && inner.count * runBytes < 2 * VECTOR_BYTES) inner = outer;
  const others = axes.filter((axis) => axis !== inner);
  return storePlan(space, CopyMethod.Runs, others, [inner], runBytes);
}

function storePlan(
  space: Space,
  method: CopyMethod,
  outer: readonly CopyAxis[],
  inner: readonly CopyAxis[],
  runBytes: number,
  { stepsPerVector, windows, windowsEnd } = { stepsPerVector: 0, windows: 0, windowsEnd: 0 },
): number {
  const axes = space.reserve((outer.length + inner.length) * CopyAxis.bytes);
  [...outer, ...inner].forEach((axis, i) => CopyAxis.write(space.runtime.heap.data, axes + i * CopyAxis.bytes, axis));
  const innerAxes = axes + outer.length * CopyAxis.bytes;
  return storeStruct(space, CopyPlan, { method, runBytes, axes, innerAxes, stepsPerVector, windows, windowsEnd });
}
