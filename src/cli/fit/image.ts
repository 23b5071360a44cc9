// How an input holds an image.
import type { TensorInfo } from "../../model/index.js";
import type { TypedArray } from "../../runtime/arrays.js";
import { countWhere } from "../formats/data.js";

export interface Layout {
  height: number;
  width: number;
  channels: number;
  /** Whether each channel is a plane of its own. */
  planar: boolean;
}

export const COLOURS: Record<number, string> = { 1: "grey", 3: "RGB", 4: "RGBA" };

export function imageLayoutOf({ shape }: TensorInfo): Layout | undefined {
  const lengths = shape.length > 2 && shape[0] === 1 ? shape.slice(1) : shape;
  const [first, second, third] = lengths;
  if (lengths.length === 3 && third in COLOURS) return { height: first, width: second, channels: third, planar: false };
  if (lengths.length === 3 && first in COLOURS) return { channels: first, height: second, width: third, planar: true };
  if (lengths.length === 2 && first > 1) return { height: first, width: second, channels: 1, planar: false };
  return undefined;
}

export function couldBePixels(values: TypedArray): boolean {
  return countWhere(values, (value) => !Number.isInteger(value) || value < 0 || value > 255) === 0;
}
