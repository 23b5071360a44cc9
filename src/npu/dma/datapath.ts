import { clamp } from "../../runtime/numbers.js";
import { Generator, type Sink } from "./generator.js";
import type { Move } from "./lowering.js";
import type { Port } from "./port.js";

/** Below this, a byte loop is quicker than making a view. */
const SHORT_BYTES = 48;

/** Carries out one move: it copies what the generator names, and tells the ports what touches DRAM. */
export class Datapath implements Sink {
  movedBytes = 0;
  filledBytes = 0;
  private readonly reads: Port | null;
  private readonly writes: Port | null;
  private lastNarrowed = NaN;

  constructor(
    private readonly job: Move,
    reads: Port | null,
    writes: Port | null,
  ) {
    this.reads = job.source.memory.isDram ? reads : null;
    this.writes = job.destinations[0].memory.isDram ? writes : null;
  }

  run(): void {
    const { settings, source, destinations, writtenBytes } = this.job;
    new Generator(settings, this, settings.operation === "copy").walk(source.offset, 0);
    for (const { memory, offset } of destinations) memory.peakBytes = Math.max(memory.peakBytes, offset + writtenBytes);
  }

  move(source: number, destination: number, bytes: number): void {
    const { settings, destinations } = this.job;
    const from = this.job.source.memory.bytes;
    this.movedBytes += bytes;
    this.reads?.access(source, bytes);
    if (settings.operation === "narrow") return this.narrow(readInt32(from, source), destination);
    this.writes?.access(destinations[0].offset + destination, bytes);
    for (const { memory, offset } of destinations) {
      if (settings.operation === "copy") copy(from, source, memory.bytes, offset + destination, bytes);
      else addInt32(memory.bytes, offset + destination, readInt32(from, source));
    }
  }

  fill(destination: number, bytes: number): void {
    const { settings, destinations } = this.job;
    const { fill, elementBytes } = settings;
    this.filledBytes += bytes;
    this.writes?.access(destinations[0].offset + destination, bytes);
    for (const { memory, offset } of destinations) {
      for (let i = 0; i < bytes; i++) memory.bytes[offset + destination + i] = fill >> (8 * ((i % elementBytes) & 3));
    }
  }

  private narrow(sum: number, destination: number): void {
    const { settings, destinations } = this.job;
    const value = clamp(roundHalfToEven(sum * settings.scale), -128, 127);
    const pooling = destination === this.lastNarrowed;
    this.lastNarrowed = destination;
    if (!pooling) this.writes?.access(destinations[0].offset + destination, 1);
    for (const { memory, offset } of destinations) {
      const held = (memory.bytes[offset + destination] << 24) >> 24;
      memory.bytes[offset + destination] = pooling ? Math.max(held, value) : value;
    }
  }
}

function copy(from: Uint8Array, source: number, to: Uint8Array, destination: number, bytes: number): void {
  if (from === to) to.copyWithin(destination, source, source + bytes);
  else if (bytes >= SHORT_BYTES) to.set(from.subarray(source, source + bytes), destination);
  else for (let i = 0; i < bytes; i++) to[destination + i] = from[source + i];
}

function readInt32(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

function addInt32(bytes: Uint8Array, at: number, addend: number): void {
  const sum = readInt32(bytes, at) + addend;
  for (let i = 0; i < 4; i++) bytes[at + i] = sum >> (8 * i);
}

function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
