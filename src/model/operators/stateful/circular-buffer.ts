import { formatShape } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { outputLike } from "../shape/moving.js";

/** The types of FlexBuffers, the format of custom options. */
const FLEX = { int: 1, unsigned: 2, map: 9, vector: 10 };
/** Without options, TFLM lets these numbers of slots pass every run, and others every second one. */
const UNSTRIDED_SLOTS = [5, 13, 25];

/** The first value of the options, `cycles_max`. A FlexBuffer ends with its root's value, type and width. */
function readCycles(op: Preparation): number {
  const bytes = op.node.customOptions;
  if (bytes.length === 0) return 0;
  const damaged = (): never => op.invalid("its options are not a FlexBuffer that starts with the integer cycles_max");
  const read = (position: number, width: number): number => {
    if (!(position >= 0 && position + width <= bytes.length)) damaged();
    return bytes.subarray(position, position + width).reduceRight((value, byte) => value * 256 + byte, 0);
  };
  const rootWidth = read(bytes.length - 1, 1);
  const rootType = read(bytes.length - 2, 1);
  if (rootType >> 2 !== FLEX.map && rootType >> 2 !== FLEX.vector) damaged();
  const root = bytes.length - 2 - rootWidth;
  const values = root - read(root, rootWidth);
  const width = 1 << (rootType & 3);
  const count = read(values - width, width);
  if (count === 0) return 0;
  const type = read(values + count * width, 1) >> 2;
  if (type !== FLEX.int && type !== FLEX.unsigned) damaged();
  return type === FLEX.int && read(values + width - 1, 1) > 127 ? 0 : read(values, width);
}

/** After how many runs the operators that follow get a turn. */
function periodOf(op: Preparation, [, slots, width, channels]: readonly number[]): number {
  const cycles = readCycles(op);
  if (cycles > 0) return cycles;
  if (UNSTRIDED_SLOTS.includes(slots)) return 1;
  // For this shape TFLM's default depends on how many buffers the program has loaded before.
  if (width === 2 && channels === 96) op.unsupported("a buffer with slots of 2 x 96 and no cycles_max");
  return 2;
}

export const circularBuffer: Operator = {
  name: "CIRCULAR_BUFFER",
  types: ["int8"],
  note: "Custom. As in TFLM, only every `cycles_max`th run goes on past it; the others leave later outputs as they were.",
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    op.checkRank(input, 4);
    op.checkRank(op.output(), 4);
    const [batches, rows, width, channels] = input.shape;
    if (rows !== 1) op.invalid(`its input is ${formatShape(input.shape)}, but must have one row`);
    if (batches !== 1) op.unsupported("a batch above 1");
    const output = outputLike(op, input, [1, op.output().shape[1], width, channels]);
    const period = periodOf(op, output.shape);

    const { wasm, heap } = op.runtime;
    const slots = op.state(output.byteLength);
    const cycle = op.state(4);
    const interrupt = period > 1 ? op.interruption() : null;
    const keptBytes = output.byteLength - input.byteLength;
    return () => {
      wasm.moveBytes(slots, slots + input.byteLength, keptBytes);
      wasm.moveBytes(slots + keptBytes, input.address, input.byteLength);
      wasm.moveBytes(output.address, slots, output.byteLength);
      const next = (heap.data.getUint32(cycle, true) + 1) % period;
      heap.data.setUint32(cycle, next, true);
      if (next > 0) interrupt?.();
    };
  },
};
