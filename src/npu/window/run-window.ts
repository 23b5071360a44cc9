import type { NN } from "../../nn.js";
import { elementBytes, highestOf, isArrayOf, lowestOf, type ArrayType } from "../../runtime/arrays.js";
import { withArticle } from "../../runtime/errors.js";
import { ElementType } from "../../runtime/generated/abi.js";
import { runtimeOf } from "../../runtime/runtime.js";
import { storeArray, withSpace } from "../../runtime/space.js";
import { anything, checkFields, integer, optional, refuseField } from "../fields.js";
import type { Layer } from "../layer.js";
import { denseJob } from "../machine/job.js";
import { elementsAt } from "../machine/layout.js";
import { savingsOf, type WindowCounts, type WindowSavings } from "./counts.js";
import { WINDOW, checkWindowHardware, type WindowHardware } from "./hardware.js";
import { WindowMachine } from "./machine.js";
import { planWindow } from "./plan.js";

/** A 3x3 convolution of stride 1, with the operands of `xa_nn_conv2d_std_per_chan_sym8sxasym8s` or `..._sym8sxsym16s`. */
export interface WindowConvolution<Data extends Int8Array | Int16Array = Int8Array | Int16Array> {
  /** [height][width][inputChannels]. */
  readonly input: Data;
  /** [outputChannels][3][3][inputChannels]. */
  readonly weights: Int8Array;
  /** For each output channel: int32 with int8 input, and int64 with int16 input. */
  readonly bias?: Int32Array | BigInt64Array;
  readonly multipliers: Int32Array;
  readonly shifts: Int32Array;
  readonly height: number;
  readonly width: number;
  readonly inputChannels: number;
  readonly outputChannels: number;
  /** On each of the four sides. 1 by default. */
  readonly padding?: number;
  /** 0 by default, and always with int16. The kernels' `input_zero_bias` is the negative of the first. */
  readonly inputZeroPoint?: number;
  readonly outputZeroPoint?: number;
}

export interface WindowResult<Data extends Int8Array | Int16Array = Int8Array | Int16Array> {
  /** [height][width][outputChannels], each side longer than the input's by `2 * padding - 2`. */
  readonly output: Data;
  readonly timeUs: number;
  readonly counted: WindowCounts;
  readonly savings: WindowSavings;
}

const SUBJECT = "the convolution";
const SIZE = integer(1, 2 ** 16);

/** Computes one convolution on the sliding-window machine, and counts its reads and cycles as it runs. */
export function runWindow<Data extends Int8Array | Int16Array>(
  nn: NN,
  convolution: WindowConvolution<Data>,
  hardware: WindowHardware = WINDOW,
): WindowResult<Data> {
  const runtime = runtimeOf(nn);
  checkWindowHardware(hardware);
  const isWide = isArrayOf(Int16Array, convolution?.input);
  const type = isWide ? ElementType.Int16 : ElementType.Int8;
  checkConvolution(convolution, isWide);
  if (isWide && hardware.dataBits < 16) refuseField("the hardware", "dataBits", hardware.dataBits, "be 16 for int16");

  const { input, weights, bias, multipliers, shifts, inputZeroPoint = 0, outputZeroPoint = 0 } = convolution;
  const layer = layerOf(convolution);
  const machine = new WindowMachine(runtime, hardware, planWindow([layer], hardware));
  const output = withSpace(runtime, (space) => {
    const job = denseJob(layer, type, inputZeroPoint, storeArray(space, weights), {
      kind: "quantized",
      sumBits: isWide ? 64 : 32,
      bias: bias ? { type: isWide ? ElementType.Int64 : ElementType.Int32, address: storeArray(space, bias) } : null,
      multipliers: storeArray(space, multipliers),
      shifts: storeArray(space, shifts),
      perChannel: true,
      zeroPoint: outputZeroPoint,
      min: lowestOf(type),
      max: highestOf(type),
    });
    const length = layer.outputHeight * layer.outputWidth * layer.outputChannels;
    const address = space.reserve(length * elementBytes(type));
    machine.run(0, job, address, storeArray(space, input));
    return elementsAt(runtime.heap.bytes, type, address).slice(0, length) as Data;
  });
  const { counted } = machine;
  return { output, timeUs: counted.cycles / hardware.clockGHz / 1000, counted, savings: savingsOf(counted) };
}

function checkConvolution(convolution: WindowConvolution, isWide: boolean): void {
  const zeroPoint = optional(isWide ? integer(0, 0) : integer(-128, 127));
  checkFields(SUBJECT, convolution, {
    ...{ input: anything, weights: anything, bias: anything, multipliers: anything, shifts: anything },
    ...{ height: SIZE, width: SIZE, inputChannels: SIZE, outputChannels: SIZE, padding: optional(integer(0, 255)) },
    ...{ inputZeroPoint: zeroPoint, outputZeroPoint: zeroPoint },
  });
  const { height, width, inputChannels, outputChannels, padding = 1 } = convolution;
  for (const [name, size] of Object.entries({ height, width })) {
    if (size + 2 * padding < 3) refuseField(SUBJECT, name, size, "be at least 3 without padding");
  }
  const checkArray = (name: keyof WindowConvolution, type: ArrayType, length: number): void => {
    const array: unknown = convolution[name];
    if (isArrayOf(type, array) && array.length === length) return;
    refuseField(SUBJECT, name, array, `be ${withArticle(type.name)} of length ${length}`);
  };
  checkArray("input", isWide ? Int16Array : Int8Array, height * width * inputChannels);
  checkArray("weights", Int8Array, outputChannels * 9 * inputChannels);
  if (convolution.bias !== undefined) checkArray("bias", isWide ? BigInt64Array : Int32Array, outputChannels);
  const ranges = { multipliers: integer(0, 2 ** 31 - 1), shifts: integer(-31, isWide ? 14 : 30) };
  for (const name of ["multipliers", "shifts"] as const) {
    checkArray(name, Int32Array, outputChannels);
    const at = convolution[name].findIndex((value) => !ranges[name].accepts(value));
    if (at >= 0) refuseField(SUBJECT, `${name}[${at}]`, convolution[name][at], `be ${ranges[name].expected}`);
  }
}

function layerOf({ height, width, inputChannels, outputChannels, padding = 1 }: WindowConvolution): Layer {
  return {
    name: SUBJECT,
    inputHeight: height,
    inputWidth: width,
    inputChannels,
    outputChannels,
    kernelHeight: 3,
    kernelWidth: 3,
    strideY: 1,
    strideX: 1,
    padTop: padding,
    padLeft: padding,
    outputHeight: height + 2 * padding - 2,
    outputWidth: width + 2 * padding - 2,
    groups: 1,
  };
}
