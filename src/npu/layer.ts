import { XannError, describe, refuse } from "../runtime/errors.js";
import { checkFields, integer, isRecord, oneOf, optional, refuseField, text } from "./fields.js";
import { HARDWARE_RULES } from "./hardware.js";

/**
 * A convolution. A dense layer is one of 1x1 on a 1x1 input. The padding at the bottom and on the right follows from
 * the output's size.
 */
export interface Layer {
  readonly name: string;
  readonly inputHeight: number;
  readonly inputWidth: number;
  readonly inputChannels: number;
  readonly outputChannels: number;
  readonly kernelHeight: number;
  readonly kernelWidth: number;
  readonly strideY: number;
  readonly strideX: number;
  readonly padTop: number;
  readonly padLeft: number;
  readonly outputHeight: number;
  readonly outputWidth: number;
  /** Divides both channel counts: 1, or `inputChannels` for a depthwise layer, or anything between. */
  readonly groups: number;
  /** These three are 1 by default. */
  readonly dilationY?: number;
  readonly dilationX?: number;
  readonly batches?: number;
  /** The widths of this layer, in place of the hardware's. */
  readonly dataBits?: number;
  readonly sumBits?: number;
}

/** The rows or the columns of a layer. */
export interface LayerAxis {
  readonly inputs: number;
  readonly outputs: number;
  readonly taps: number;
  readonly step: number;
  readonly dilation: number;
  readonly padding: number;
}

const MOST_LAYERS = 10_000;
/** Keeps every count of bytes and cycles an exact integer. */
const MOST_MACS = 2 ** 44;
const SIZE = integer(1, 2 ** 22);
const PADDING = integer(0, 2 ** 22);

const LAYER_RULES = {
  name: text,
  inputHeight: SIZE,
  inputWidth: SIZE,
  inputChannels: SIZE,
  outputChannels: SIZE,
  kernelHeight: SIZE,
  kernelWidth: SIZE,
  strideY: SIZE,
  strideX: SIZE,
  padTop: PADDING,
  padLeft: PADDING,
  outputHeight: SIZE,
  outputWidth: SIZE,
  groups: SIZE,
  dilationY: optional(SIZE),
  dilationX: optional(SIZE),
  batches: optional(SIZE),
  dataBits: optional(oneOf(8, 16)),
  sumBits: optional(HARDWARE_RULES.sumBits),
};

export function checkLayers(layers: unknown): asserts layers is readonly Layer[] {
  if (!Array.isArray(layers)) refuse("layers", layers, "be an array of layers");
  if (layers.length > MOST_LAYERS) {
    throw new XannError("LIMIT_EXCEEDED", `there are ${layers.length} layers, and the limit is ${MOST_LAYERS}`);
  }
  for (const [index, layer] of layers.entries()) {
    const subject = isRecord(layer) && typeof layer.name === "string" ? nameOf(layer as never) : `layer ${index}`;
    checkFields(subject, layer, LAYER_RULES);
    checkShape(subject, layer);
  }
}

function checkShape(subject: string, layer: Layer): void {
  const { groups, inputChannels, outputChannels } = layer;
  if (inputChannels % groups !== 0 || outputChannels % groups !== 0) {
    refuseField(subject, "groups", groups, `divide the ${inputChannels} inputs and ${outputChannels} outputs`);
  }
  const axes = { outputHeight: rowsOf(layer), outputWidth: columnsOf(layer) };
  for (const [field, axis] of Object.entries(axes)) {
    // The padding at the end may be as wide as that at the start, or one short of a window.
    const span = inputsFor(axis, 1);
    const padded = axis.padding + axis.inputs + Math.max(axis.padding, span - 1);
    const most = Math.floor((padded - span) / axis.step) + 1;
    if (axis.outputs > most) refuseField(subject, field, axis.outputs, `be at most ${most} for this input and kernel`);
  }
  if (macsOf(layer) > MOST_MACS) {
    throw new XannError("LIMIT_EXCEEDED", `${subject} has ${macsOf(layer)} MACs, and the limit is ${MOST_MACS}`);
  }
}

/** How a message starts that is about `layer`. */
export function nameOf({ name }: Pick<Layer, "name">): string {
  // A converter's long names differ at the end.
  return `layer ${describe(name.length > 60 ? `...${name.slice(-57)}` : name)}`;
}

export function rowsOf(layer: Layer): LayerAxis {
  const { inputHeight, outputHeight, kernelHeight, strideY, dilationY = 1, padTop } = layer;
  return {
    inputs: inputHeight,
    outputs: outputHeight,
    taps: kernelHeight,
    step: strideY,
    dilation: dilationY,
    padding: padTop,
  };
}

export function columnsOf(layer: Layer): LayerAxis {
  const { inputWidth, outputWidth, kernelWidth, strideX, dilationX = 1, padLeft } = layer;
  return {
    inputs: inputWidth,
    outputs: outputWidth,
    taps: kernelWidth,
    step: strideX,
    dilation: dilationX,
    padding: padLeft,
  };
}

/** How many inputs, padding included, lie under `outputs` adjacent outputs. */
export function inputsFor({ taps, step, dilation }: LayerAxis, outputs: number): number {
  return (outputs - 1) * step + (taps - 1) * dilation + 1;
}

/** The input channels that one filter reads. */
export function filterChannels(layer: Layer): number {
  return layer.inputChannels / layer.groups;
}

/** Whether filter `i` reads channel `i` alone. With a depth multiplier, a layer counts as grouped. */
export function isDepthwise({ groups, inputChannels, outputChannels }: Layer): boolean {
  return groups > 1 && groups === inputChannels && groups === outputChannels;
}

export function macsOf(layer: Layer): number {
  const outputs = (layer.batches ?? 1) * layer.outputHeight * layer.outputWidth * layer.outputChannels;
  return outputs * filterChannels(layer) * layer.kernelHeight * layer.kernelWidth;
}
