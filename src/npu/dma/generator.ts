// The nested-loop address generator. Every descriptor is lowered to settings of it.

import { clamp } from "../../runtime/numbers.js";
import type { BoundedAxis, Loop } from "./descriptor.js";

export interface Nest {
  readonly elementBytes: number;
  /** Outermost first. No count is 0. */
  readonly loops: readonly Required<Loop>[];
  readonly axes: readonly Required<BoundedAxis>[];
}

/** Receives the generator's output, in order. */
export interface Sink {
  move(source: number, destination: number, bytes: number): void;
  /** For elements whose source is out of bounds. */
  fill(destination: number, bytes: number): void;
}

/** Where a nest reaches, relative to its address: from `low` up to, but not including, `high`. */
interface Reach {
  readonly low: number;
  readonly high: number;
}

/** Every bounded axis counts whole: the tensor must exist, not only the part that is read. */
export function sourceReach({ elementBytes, loops, axes }: Nest): Reach {
  const spans = loops.map(({ count, sourceStride }) => (count - 1) * sourceStride);
  for (const { size, stride } of axes) spans.push((size - 1) * stride);
  return reachOf(spans, elementBytes);
}

export function destinationReach({ loops }: Nest, elementBytes: number): Reach {
  return reachOf(
    loops.map(({ count, destinationStride }) => (count - 1) * destinationStride),
    elementBytes,
  );
}

function reachOf(spans: number[], elementBytes: number): Reach {
  let low = 0;
  let high = elementBytes;
  for (const span of spans) {
    if (span < 0) low += span;
    else high += span;
  }
  return { low, high };
}

/** Walks one nest. An innermost loop that is contiguous on both sides comes out as one piece. */
export class Generator {
  private readonly coordinates: number[];
  private readonly rowLevel: number;

  constructor(
    private readonly nest: Nest,
    private readonly sink: Sink,
    mayJoin: boolean,
  ) {
    this.coordinates = nest.axes.map((axis) => axis.start);
    this.rowLevel = mayJoin && endsInRow(nest) ? nest.loops.length - 1 : -1;
  }

  walk(source: number, destination: number, level: number = 0): void {
    const { loops, elementBytes } = this.nest;
    if (level === this.rowLevel) return this.emitRow(loops[level], source, destination);
    if (level === loops.length) return this.emit(source + this.axisOffset(-1), destination, elementBytes);
    const { count, sourceStride, destinationStride, axis, step } = loops[level];
    for (let i = 0; i < count; i++) {
      this.walk(source + i * sourceStride, destination + i * destinationStride, level + 1);
      if (step !== 0) this.coordinates[axis] += step;
    }
    if (step !== 0) this.coordinates[axis] -= count * step;
  }

  private emitRow({ count, axis, step }: Required<Loop>, source: number, destination: number): void {
    const { elementBytes, axes } = this.nest;
    if (step === 0) return this.emit(source + this.axisOffset(-1), destination, count * elementBytes);
    const first = this.coordinates[axis];
    const before = clamp(-first, 0, count);
    const inside = Math.max(0, Math.min(count, axes[axis].size - first) - before);
    const start = source + this.axisOffset(axis) + (first + before) * elementBytes;
    this.emit(NaN, destination, before * elementBytes);
    this.emit(start, destination + before * elementBytes, inside * elementBytes);
    this.emit(NaN, destination + (before + inside) * elementBytes, (count - before - inside) * elementBytes);
  }

  /** A `source` of NaN is out of bounds. */
  private emit(source: number, destination: number, bytes: number): void {
    if (bytes === 0) return;
    if (Number.isNaN(source)) this.sink.fill(destination, bytes);
    else this.sink.move(source, destination, bytes);
  }

  /** What the coordinates other than `skipped` add to the source address, or NaN if one is out of bounds. */
  private axisOffset(skipped: number): number {
    const { axes } = this.nest;
    let offset = 0;
    for (let i = 0; i < axes.length; i++) {
      if (i === skipped) continue;
      const { size, stride, spacing, holes } = axes[i];
      const index = Math.floor(this.coordinates[i] / spacing);
      if (index < 0 || index >= size || (holes && index * spacing !== this.coordinates[i])) return NaN;
      offset += index * stride;
    }
    return offset;
  }
}

function endsInRow({ elementBytes, loops, axes }: Nest): boolean {
  if (loops.length === 0) return false;
  const { sourceStride, destinationStride, axis, step } = loops[loops.length - 1];
  if (destinationStride !== elementBytes) return false;
  if (step === 0) return sourceStride === elementBytes;
  return step === 1 && sourceStride === 0 && axes[axis].stride === elementBytes && axes[axis].spacing === 1;
}
