// Turns a descriptor into generator settings, and refuses it if any byte would be out of place.

import { beatAddress, checkBurst, type Burst } from "./axi.js";
import type { Address, BurstExtension, Complete, DecodedDescriptor, Extension } from "./descriptor.js";
import type { LoopsExtension, StridedExtension } from "./descriptor.js";
import { DescriptorError, checkAligned, fault } from "./fault.js";
import { destinationReach, sourceReach, type Nest } from "./generator.js";
import type { Memory, MemoryMap } from "./memory-map.js";
import { csrPieces, listPieces, ringPieces, type Piece } from "./pieces.js";
import { TENSOR_ALIGNMENT, tensorSettings } from "./tensor-mode.js";

/** The bytes that one descriptor may write. It bounds the time that a loop with a stride of 0 can take. */
const MOST_BYTES = 2 ** 30;
const MOST_COPIES = 1024;

export type Settings = Omit<Complete<LoopsExtension>, "mode">;

export interface Place {
  readonly memory: Memory;
  readonly offset: number;
}

/** One checked run of the generator. */
export interface Move {
  readonly settings: Settings;
  readonly source: Place;
  /** Several in a multicast. */
  readonly destinations: readonly Place[];
  /** How far beyond a destination's offset the writes end. */
  readonly writtenBytes: number;
}

export interface Transfer {
  readonly moves: readonly Move[];
  /** The read and the write burst, where the descriptor prescribes them. */
  readonly bursts?: readonly [Burst, Burst];
}

export function lower(descriptor: DecodedDescriptor, map: MemoryMap, beatBytes: number): Transfer {
  const { source, destination } = descriptor;
  const extension = descriptor.extension as Complete<Extension> | undefined;
  const ofNest = (nest: Nest & Partial<Settings>): Transfer => ({
    moves: place(map, source, destination, copying(nest)),
  });
  switch (extension?.mode) {
    case undefined:
      checkAligned("source", source, beatBytes);
      checkAligned("destination", destination, beatBytes);
      return ofNest(contiguous(descriptor.beats * beatBytes));
    case "strided":
      return ofNest(stridedNest(extension));
    case "tensor":
      checkAligned("source", source, TENSOR_ALIGNMENT);
      return ofNest(tensorSettings(extension));
    case "loops":
      checkProgram(extension);
      return ofNest(extension);
    case "burst":
      return lowerBurst(descriptor, extension, map, beatBytes);
    case "ring":
      return { moves: placePieces(map, descriptor, ringPieces(extension)) };
    case "list":
      return { moves: placePieces(map, descriptor, listPieces(map, extension)) };
    case "csr":
      return { moves: placePieces(map, descriptor, csrPieces(map, extension)) };
  }
}

/** A nest with whatever it leaves open set for a plain copy. */
function copying(nest: Nest & Partial<Settings>): Settings {
  const { elementBytes, loops, axes, fill = 0, copies = 1, copyStride = 0, operation = "copy", scale = 1 } = nest;
  return { elementBytes, loops, axes, fill, copies, copyStride, operation, scale };
}

function contiguous(bytes: number): Nest {
  return { elementBytes: bytes, loops: [], axes: [] };
}

function stridedNest(strided: Complete<StridedExtension>): Nest {
  const loop = (count: number, sourceStride: number, destinationStride: number): Nest["loops"][number] => ({
    count,
    sourceStride,
    destinationStride,
    axis: 0,
    step: 0,
  });
  const planes = loop(strided.planes, strided.sourcePlaneStride, strided.destinationPlaneStride);
  const rows = loop(strided.rows, strided.sourceRowStride, strided.destinationRowStride);
  return { elementBytes: strided.rowBytes, loops: [planes, rows], axes: [] };
}

function checkProgram({ loops, axes, copies, operation, elementBytes, scale }: Settings): void {
  loops.forEach(({ axis, step }, i) => {
    if (step !== 0 && axis >= axes.length) fault(`loops[${i}].axis`, axis, `name one of the ${axes.length} axes`);
  });
  axes.forEach(({ size, spacing }, i) => {
    if (size === 0) fault(`axes[${i}].size`, size, "be at least 1");
    if (spacing === 0) fault(`axes[${i}].spacing`, spacing, "be at least 1");
  });
  if (copies < 1 || copies > MOST_COPIES) fault("copies", copies, `be 1 to ${MOST_COPIES}`);
  if (!Number.isFinite(scale)) fault("scale", scale, "be finite");
  if (operation === "copy") return;
  if (elementBytes !== 4) fault("elementBytes", elementBytes, `be 4 to ${operation}`);
  if (axes.length > 0) fault("axes", axes, `be empty to ${operation}`);
}

function lowerBurst(
  descriptor: DecodedDescriptor,
  { size, sourceBurst, destinationBurst }: Complete<BurstExtension>,
  map: MemoryMap,
  busBytes: number,
): Transfer {
  const { beats } = descriptor;
  const beatBytes = 2 ** size;
  if (beatBytes > busBytes) fault("size", size, `be at most ${Math.log2(busBytes)} on a bus of ${busBytes} bytes`);
  const read = { type: sourceBurst, address: Number(descriptor.source), beats, beatBytes };
  const write = { type: destinationBurst, address: Number(descriptor.destination), beats, beatBytes };
  checkBurst("source", read);
  checkBurst("destination", write);
  const pieces = Array.from({ length: beats }, (_, beat) => ({
    sourceOffset: beatAddress(read, beat) - read.address,
    destinationOffset: beatAddress(write, beat) - write.address,
    bytes: beatBytes,
  }));
  return { moves: placePieces(map, descriptor, pieces), bursts: [read, write] };
}

function placePieces(map: MemoryMap, { source, destination }: DecodedDescriptor, pieces: Piece[]): Move[] {
  const moves = pieces.flatMap(({ sourceOffset, destinationOffset, bytes }) =>
    place(map, Number(source) + sourceOffset, Number(destination) + destinationOffset, copying(contiguous(bytes))),
  );
  checkVolume(pieces.reduce((sum, { bytes }) => sum + bytes, 0));
  return moves;
}

/** One move, or none if it would be empty. */
function place(map: MemoryMap, source: Address, destination: Address, settings: Settings): Move[] {
  const volume = settings.loops.reduce((product, { count }) => product * count, settings.elementBytes);
  if (volume === 0) return [];
  const read = sourceReach(settings);
  const sourceMemory = map.resolve("source", source, read.low, read.high);
  const written = destinationReach(settings, settings.operation === "narrow" ? 1 : settings.elementBytes);
  const destinations: Place[] = [];
  for (let copy = 0; copy < settings.copies; copy++) {
    const shift = copy * settings.copyStride;
    const memory = map.resolve("destination", destination, shift + written.low, shift + written.high);
    if (memory.isDram && settings.copies > 1) fault("copies", settings.copies, "be 1 for a destination in DRAM");
    destinations.push({ memory, offset: Number(destination) + shift - memory.address });
  }
  checkVolume(volume * settings.copies);
  const from = { memory: sourceMemory, offset: Number(source) - sourceMemory.address };
  return [{ settings, source: from, destinations, writtenBytes: written.high }];
}

function checkVolume(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  throw new DescriptorError("extension", `would move ${bytes} bytes, but one descriptor may move ${MOST_BYTES}`);
}
