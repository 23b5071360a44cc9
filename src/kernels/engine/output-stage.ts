import { elementBytes, highestOf, lowestOf } from "../../runtime/arrays.js";
import { ElementType, Stage, StageKind, Target } from "../../runtime/generated/abi.js";
import { roundUp } from "../../runtime/numbers.js";
import { storeStruct, type Space } from "../../runtime/space.js";
import type { Cube, OutputStage, QuantizedStage, SumsStage, Task } from "./description.js";
import { ScratchLayout } from "./scratch.js";

/** Stages take sixteen sums at a time. Their tables hold so many bytes for each. */
const GROUP = 16;
const EXACT_TERM_BYTES = 32;
const ESTIMATE_TERM_BYTES = 12;

export function sumTypeOf(stage: OutputStage, output: Cube): ElementType {
  if (stage.kind === "sums") return output.type;
  if (stage.kind === "float") return ElementType.Float32;
  return stage.kind === "quantized" && stage.sumBits === 32 ? ElementType.Int32 : ElementType.Int64;
}

/** The address of a copy of an integer stage's bias in the sums' type, or 0. A float stage adds its own. */
export function storeBias(space: Space, stage: OutputStage, sumType: ElementType, channels: number): number {
  if (stage.kind === "sums" || stage.kind === "float" || !stage.bias) return 0;
  const address = space.reserve(channels * elementBytes(sumType));
  const shift = stage.kind === "fixedPoint" ? stage.biasShift : 0;
  space.runtime.wasm.convertBias(sumType, address, stage.bias.type, stage.bias.address, channels, shift);
  return address;
}

/** After how many sums per-channel terms repeat in whole groups; no more than one block needs. */
function periodOf(channels: number, blockPixels: number): number {
  const sharedFactor = Math.min(channels & -channels, GROUP);
  return Math.min((channels * GROUP) / sharedFactor, roundUp(channels * blockPixels, GROUP));
}

/** A copy of a 32-bit list of `length` values, repeated to fill a period. */
function storePeriod(space: Space, list: number, length: number, period: number): number {
  const address = space.reserve(4 * period);
  space.runtime.wasm.repeatList(address, period, list, length);
  return address;
}

function storeQuantizedStage(space: Space, stage: QuantizedStage, channels: number, fields: Stage): number {
  const { wasm, rounding } = space.runtime;
  const { period } = fields;
  const length = stage.perChannel ? channels : 1;
  // A left shift can wrap, which no estimate follows.
  const canEstimate = elementBytes(fields.outputType) === 1 && wasm.allWithin(stage.shifts, length, -31, 0);
  fields.kind = stage.sumBits === 64 ? StageKind.Wide : canEstimate ? StageKind.Checked : StageKind.Exact;
  fields.table = space.reserve(period * (fields.kind === StageKind.Checked ? ESTIMATE_TERM_BYTES : EXACT_TERM_BYTES));
  fields.multipliers = storePeriod(space, stage.multipliers, length, period);
  fields.shifts = storePeriod(space, stage.shifts, length, period);
  fields.roundsTwice = Number(rounding === "double" || stage.alwaysRoundsTwice === true);
  fields.zeroPoint = stage.zeroPoint;
  fields.min = stage.min;
  fields.max = stage.max;
  const address = storeStruct(space, Stage, fields);
  wasm.setQuantizedTerms(address);
  return address;
}

function storeStage(space: Space, stage: OutputStage, { type, channels }: Cube, blockPixels: number): number {
  const isPerChannel = stage.kind === "float" || (stage.kind === "quantized" && stage.perChannel);
  const period = isPerChannel ? periodOf(channels, blockPixels) : GROUP;
  const fields: Stage = {
    kind: StageKind.Wide,
    outputType: type,
    period,
    table: 0,
    lastTerms: 0,
    multipliers: 0,
    shifts: 0,
    roundsTwice: 0,
    headroom: 1,
    zeroPoint: 0,
    min: lowestOf(type),
    max: highestOf(type),
    floatMin: 0,
    floatMax: 0,
  };
  switch (stage.kind) {
    case "quantized":
      return storeQuantizedStage(space, stage, channels, fields);
    case "sums":
      fields.kind = stage.accumulate ? StageKind.Accumulate : StageKind.Copy;
      return storeStruct(space, Stage, fields);
    case "float":
      fields.kind = StageKind.Float;
      fields.table = storePeriod(space, stage.bias?.address ?? 0, channels, period);
      fields.floatMin = stage.min;
      fields.floatMax = stage.max;
      return storeStruct(space, Stage, fields);
    case "fixedPoint": {
      fields.table = space.reserve(period * EXACT_TERM_BYTES);
      fields.headroom = Math.max(stage.accShift, 1);
      const address = storeStruct(space, Stage, fields);
      space.runtime.wasm.setShiftTerms(address, stage.accShift);
      return address;
    }
  }
}

/** Outputs pass through scratch unless those of a row are adjacent. */
export function hasDenseRows({ width, channels, columnStride, channelStride }: Cube): boolean {
  return (channels === 1 || channelStride === 1) && (width === 1 || columnStride === channels);
}

/** Where blocks of up to `rows` by `columns` pixels of sums go. */
export function storeTarget(space: Space, stage: OutputStage, output: Cube, rows: number, columns: number): number {
  const size = elementBytes(output.type);
  return storeStruct(space, Target, {
    stage: storeStage(space, stage, output, rows * columns),
    channels: output.channels,
    rowStride: output.rowStride * size,
    columnStride: output.columnStride * size,
    channelStride: output.channelStride * size,
    hasDenseRows: Number(hasDenseRows(output)),
  });
}

/** An output stage by itself. The task's input is dense [pixel][channel] sums, which it leaves as they are. */
export function prepareOutputStage(
  space: Space,
  sumType: ElementType,
  output: Cube,
  stage: Exclude<OutputStage, SumsStage>,
): Task {
  const { wasm } = space.runtime;
  const { height, width, channels } = output;
  const count = height * width * channels;
  const bias = storeBias(space, stage, sumType, channels);
  const target = storeTarget(space, stage, output, height, width);
  const layout = new ScratchLayout(count * elementBytes(sumType));
  const spareAt = layout.add(hasDenseRows(output) ? 0 : count * elementBytes(output.type));
  return {
    scratchBytes: layout.bytes,
    run(outputAddress, sums, scratch) {
      wasm.addBias(sumType, scratch, sums, bias, height * width, channels);
      wasm.emit(target, outputAddress, scratch, height, width, scratch + spareAt);
    },
  };
}
