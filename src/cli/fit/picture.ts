import { elementCount } from "../../kernels/shape.js";
import type { TensorData, TensorInfo } from "../../model/index.js";
import { convert, type Numbers, type Picture } from "../formats/data.js";
import { formatShape } from "../formats/wording.js";
import { COLOURS, type Layout, couldBePixels, imageLayoutOf } from "./image.js";
import { checkShape, formatRealRange, quantizeReal, realRangeOf } from "./numbers.js";
import { type FitOptions, type Reading, type Target, isQuantized, unfit } from "./reading.js";
import { resize } from "./resize.js";

/** ITU-R BT.601. */
const GREY_WEIGHTS = [0.299, 0.587, 0.114];
/** The ranges that pixels are trained with. An 8-bit input that spans one has a step for each pixel value. */
const USUAL_RANGES = [
  [0, 1],
  [-1, 1],
  [0, 255],
  [-128, 127],
];

export function fitPicture(picture: Picture, target: Target, options: FitOptions): Reading {
  const { tensor } = target;
  const layout = imageLayoutOf(tensor) ?? flatLayoutOf(tensor, picture);
  const { width, height, channels } = layout;
  const needsResizing = picture.width !== width || picture.height !== height;
  if (needsResizing && !options.resize) {
    const sizes = `${picture.width}x${picture.height} pixels, but the model takes ${width}x${height}`;
    unfit(`the picture is ${sizes}; give --resize crop or --resize stretch`);
  }
  const pixels = arrange(needsResizing ? resize(picture, width, height, options.resize!) : picture, layout);
  const understood = `${width}x${height} ${COLOURS[channels]} pixels`;

  if (!scalesPixels(options) && takesPixelsAsStored(tensor, options)) {
    const offset = tensor.type === "int8" ? 128 : 0;
    const stored = pixels.map((pixel) => pixel - offset);
    return {
      values: convert(stored, tensor.type) as TensorData,
      understood: offset ? `${understood} minus 128` : understood,
      warnings: [],
    };
  }
  if (!scalesPixels(options)) {
    const hint = isQuantized(tensor) ? ` (${formatRealRange(tensor)}, is none of the usual ones)` : "";
    unfit(`say what black and white become${hint}: give --range 0,1 or -1,1 or 0,255, or --mean and --std`);
  }
  return quantizeReal(scalePixels(pixels, layout, options), target, understood);
}

/** Numbers are pixels if the flags give them a range and the input is an image. Otherwise the result is undefined. */
export function fitPixelValues(numbers: Numbers, target: Target, options: FitOptions): Reading | undefined {
  const layout = imageLayoutOf(target.tensor);
  if (!layout || !scalesPixels(options) || !couldBePixels(numbers.values)) return undefined;
  checkShape(numbers, target.tensor);
  return quantizeReal(
    scalePixels(convert(numbers.values, "float32") as Float32Array, layout, options),
    target,
    "pixels",
  );
}

function scalesPixels({ range, mean, std }: FitOptions): boolean {
  return Boolean(range ?? mean ?? std);
}

function scalePixels(
  pixels: Float32Array,
  { width, height, channels, planar }: Layout,
  options: FitOptions,
): Float32Array {
  const [black, white] = options.range ?? [0, 1];
  const mean = perChannel("--mean", options.mean ?? [0], channels);
  const std = perChannel("--std", options.std ?? [1], channels);
  return pixels.map((pixel, index) => {
    const channel = (planar ? Math.floor(index / (width * height)) : index) % channels;
    return (black + (pixel / 255) * (white - black) - mean[channel]) / std[channel];
  });
}

function flatLayoutOf({ shape }: TensorInfo, picture: Picture): Layout {
  const channels = elementCount(shape) / (picture.width * picture.height);
  const isFlat = shape.includes(elementCount(shape));
  if (isFlat && channels in COLOURS) return { height: picture.height, width: picture.width, channels, planar: false };
  unfit(`an input of ${formatShape(shape)} cannot hold one picture of ${picture.width}x${picture.height} pixels`);
}

function arrange({ pixels }: Picture, { width, height, channels, planar }: Layout): Float32Array {
  const area = width * height;
  return new Float32Array(area * channels).map((_, index) => {
    const [pixel, channel] = planar
      ? [index % area, Math.floor(index / area)]
      : [Math.floor(index / channels), index % channels];
    if (channels > 1) return pixels[4 * pixel + channel];
    return Math.round(GREY_WEIGHTS.reduce((sum, weight, colour) => sum + weight * pixels[4 * pixel + colour], 0));
  });
}

function takesPixelsAsStored(tensor: TensorInfo, { values }: FitOptions): boolean {
  if (tensor.type !== "int8" && tensor.type !== "uint8") return values === "quantized";
  if (!isQuantized(tensor) || values === "quantized") return true;
  const range = realRangeOf(tensor);
  return USUAL_RANGES.some((usual) => usual.every((end, side) => Math.abs(end - range[side]) <= 2 * tensor.scale));
}

function perChannel(flag: string, values: readonly number[], channels: number): readonly number[] {
  if (values.length === 1) return Array<number>(channels).fill(values[0]);
  return values.length === channels
    ? values
    : unfit(`${flag} has ${values.length} values, but the model takes ${COLOURS[channels]}`);
}
