import { elementBytes, highestOf, lowestOf, roundUp } from "../../runtime/arrays.js";
import { ElementType, Stage, StageKind, Target } from "../../runtime/generated/abi.js";
import { storeStruct, type Space } from "../../runtime/space.js";
import type { Cube, OutputStage, SumsStage, Task } from "./description.js";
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
  space.runtime.wasm.convertBias(sumType, address, channels, stage.bias.type, stage.bias.address, channels, shift);
  return address;
}

/** After how many sums per-channel terms repeat in whole groups; no more than one block needs. */
function periodOf(channels: number, blockPixels: number): number {
  const sharedFactor = Math.min(channels & -channels, GROUP);
  return Math.min((channels * GROUP) / sharedFactor, roundUp(channels * blockPixels, GROUP));
}

function storeStage(space: Space, stage: OutputStage, { type, channels }: Cube, blockPixels: number): number {
  const { wasm, rounding } = space.runtime;
  const isPerChannel = stage.kind === "float" || (stage.kind === "quantized" && stage.perChannel);
  const period = isPerChannel ? periodOf(channels, blockPixels) : GROUP;
  const fields: Stage = {
    kind: StageKind.Wide,
    outputType: type,
    period,
    table: stage.kind === "sums" ? 0 : space.reserve(period * (stage.kind === "float" ? 4 : EXACT_TERM_BYTES)),
    estimates: 0,
    roundsBySign: 0,
    headroom: 1,
    zeroPoint: 0,
    min: lowestOf(type),
    max: highestOf(type),
    floatMin: 0,
    floatMax: 0,
  };
  switch (stage.kind) {
    case "sums":
      fields.kind = stage.accumulate ? StageKind.Accumulate : StageKind.Copy;
      return storeStruct(space, Stage, fields);
    case "float":
      wasm.convertBias(type, fields.table, period, type, stage.bias?.address ?? 0, channels, 0);
      return storeStruct(space, Stage, { ...fields, kind: StageKind.Float, floatMin: stage.min, floatMax: stage.max });
    case "fixedPoint": {
      fields.headroom = Math.max(stage.accShift, 1);
      const address = storeStruct(space, Stage, fields);
      wasm.setShiftTerms(address, stage.accShift);
      return address;
    }
    case "quantized": {
      const twice = rounding === "double" || stage.alwaysRoundsTwice === true;
      if (stage.sumBits === 32) fields.kind = elementBytes(type) === 1 ? StageKind.Checked : StageKind.Exact;
      if (fields.kind === StageKind.Checked) fields.estimates = space.reserve(period * ESTIMATE_TERM_BYTES);
      fields.roundsBySign = Number(twice && stage.min < stage.zeroPoint);
      fields.zeroPoint = stage.zeroPoint;
      fields.min = stage.min;
      fields.max = stage.max;
      const address = storeStruct(space, Stage, fields);
      wasm.setQuantization(address, stage.multipliers, stage.shifts, stage.perChannel ? channels : 1, twice);
      return address;
    }
  }
}

/** Whether blocks of `rows` whole rows, or of part of one, are adjacent elements. */
export function isDense({ width, channels, rowStride, columnStride, channelStride }: Cube, rows: number): boolean {
  return (
    (channels === 1 || channelStride === 1) &&
    (width === 1 || columnStride === channels) &&
    (rows === 1 || rowStride === width * channels)
  );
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
    isDense: Number(isDense(output, rows)),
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
  const spareAt = layout.add(isDense(output, height) ? 0 : count * elementBytes(output.type));
  return {
    scratchBytes: layout.bytes,
    run(outputAddress, sums, scratch) {
      wasm.addBias(sumType, scratch, sums, bias, height * width, channels);
      wasm.emit(target, outputAddress, scratch, height, width, scratch + spareAt);
    },
  };
}
