// The modes that no loop nest can express, each as a list of contiguous pieces.

import type { Address, Complete, CsrExtension, ListExtension, RingExtension } from "./descriptor.js";
import { DescriptorError, checkAligned, fault } from "./fault.js";
import type { MemoryMap } from "./memory-map.js";
import { getBits, unpackAddress } from "./word.js";

const MOST_PIECES = 2 ** 20;
const LIST_ENTRY_BYTES = 16;
const INDEX_BYTES = 4;

/** Offsets count from the descriptor's two addresses. */
export interface Piece {
  readonly sourceOffset: number;
  readonly destinationOffset: number;
  readonly bytes: number;
}

export function ringPieces(ring: Complete<RingExtension>): Piece[] {
  // A side without a ring never wraps.
  const sourceRing = ring.sourceRingBytes || Infinity;
  const destinationRing = ring.destinationRingBytes || Infinity;
  let { sourceOffset, destinationOffset } = ring;
  if (sourceOffset >= sourceRing) fault("sourceOffset", sourceOffset, `be below ${sourceRing}`);
  if (destinationOffset >= destinationRing)
    fault("destinationOffset", destinationOffset, `be below ${destinationRing}`);
  if (ring.bytes / sourceRing + ring.bytes / destinationRing > MOST_PIECES) {
    fault("bytes", ring.bytes, `wrap at most ${MOST_PIECES} times`);
  }
  const pieces: Piece[] = [];
  for (let left = ring.bytes; left > 0;) {
    const bytes = Math.min(left, sourceRing - sourceOffset, destinationRing - destinationOffset);
    pieces.push({ sourceOffset, destinationOffset, bytes });
    sourceOffset = (sourceOffset + bytes) % sourceRing;
    destinationOffset = (destinationOffset + bytes) % destinationRing;
    left -= bytes;
  }
  return pieces;
}

export function listPieces(map: MemoryMap, { direction, list, fragments }: Complete<ListExtension>): Piece[] {
  const entries = readTable(map, "list", list, fragments, LIST_ENTRY_BYTES);
  const pieces: Piece[] = [];
  for (let i = 0, packed = 0; i < fragments; i++) {
    const position = 8 * LIST_ENTRY_BYTES * i;
    const bytes = getBits(entries, position + 64, 32);
    pieces.push(pieceBetween(direction, Number(unpackAddress(entries, position)), packed, bytes));
    packed += bytes;
  }
  return pieces;
}

export function csrPieces(map: MemoryMap, csr: Complete<CsrExtension>): Piece[] {
  const { rows, columns, elementBytes } = csr;
  if (rows > MOST_PIECES) fault("rows", rows, `be at most ${MOST_PIECES}`);
  const pointerTable = readTable(map, "rowPointers", csr.rowPointers, rows + 1, INDEX_BYTES);
  const pointers = Array.from({ length: rows + 1 }, (_, row) => getBits(pointerTable, 32 * row, 32));
  const falling = pointers.findIndex((pointer, row) => pointer < pointers[row - 1]);
  if (falling >= 0) throw new DescriptorError("rowPointers", `must not decrease, but entry ${falling} does`);
  if (pointers[rows] > MOST_PIECES) fault("rowPointers", pointers[rows], `end at ${MOST_PIECES} or below`);

  const indices = readTable(map, "columnIndices", csr.columnIndices, pointers[rows], INDEX_BYTES);
  const pieces: Piece[] = [];
  for (let row = 0; row < rows; row++) {
    for (let i = pointers[row]; i < pointers[row + 1]; i++) {
      const column = getBits(indices, 32 * i, 32);
      if (column >= columns) {
        throw new DescriptorError("columnIndices", `must be below ${columns}, but entry ${i} is ${column}`);
      }
      const dense = row * csr.rowStride + column * elementBytes;
      pieces.push(pieceBetween(csr.direction, dense, i * elementBytes, elementBytes));
    }
  }
  return pieces;
}

function pieceBetween(direction: "gather" | "scatter", scattered: number, packed: number, bytes: number): Piece {
  return direction === "gather"
    ? { sourceOffset: scattered, destinationOffset: packed, bytes }
    : { sourceOffset: packed, destinationOffset: scattered, bytes };
}

function readTable(map: MemoryMap, field: string, address: Address, entries: number, entryBytes: number): Uint8Array {
  checkAligned(field, address, entryBytes);
  const memory = map.resolve(field, address, 0, entries * entryBytes);
  return memory.bytes.subarray(Number(address) - memory.address);
}
