// The address rules of AXI4.

import type { BurstType } from "./descriptor.js";
import { DescriptorError, checkAligned, fault, hex } from "./fault.js";

/** No burst crosses a multiple of this. */
const BOUNDARY_BYTES = 4096;
const MOST_BEATS: Record<BurstType, number> = { FIXED: 16, INCR: 256, WRAP: 16 };

export interface Burst {
  readonly type: BurstType;
  readonly address: number;
  readonly beats: number;
  readonly beatBytes: number;
}

export function checkBurst(field: string, { type, address, beats, beatBytes }: Burst): void {
  if (type === "WRAP" && ![2, 4, 8, 16].includes(beats)) fault("beats", beats, "be 2, 4, 8 or 16 in a WRAP burst");
  if (beats < 1 || beats > MOST_BEATS[type]) fault("beats", beats, `be 1 to ${MOST_BEATS[type]} in one ${type} burst`);
  checkAligned(field, address, beatBytes);
  if (type === "INCR" && (address % BOUNDARY_BYTES) + beats * beatBytes > BOUNDARY_BYTES) {
    throw new DescriptorError(field, `is ${hex(address)}, so the burst would cross a 4 KB boundary`);
  }
}

export function beatAddress({ type, address, beats, beatBytes }: Burst, beat: number): number {
  if (type === "FIXED") return address;
  if (type === "INCR") return address + beat * beatBytes;
  const wrapBytes = beats * beatBytes;
  return address - (address % wrapBytes) + ((address + beat * beatBytes) % wrapBytes);
}

/** How many of `bytes` from `address` one INCR burst may carry. */
export function firstBurstBytes(address: number, bytes: number, beatBytes: number): number {
  const toBoundary = BOUNDARY_BYTES - (address % BOUNDARY_BYTES);
  return Math.min(bytes, toBoundary, MOST_BEATS.INCR * beatBytes - (address % beatBytes));
}

export function beatsTouched(address: number, bytes: number, beatBytes: number): number {
  return Math.ceil(((address % beatBytes) + bytes) / beatBytes);
}

/** The bytes up to the first beat boundary, those in whole beats, and the rest. */
export function alignmentPhases(address: number, bytes: number, beatBytes: number): [number, number, number] {
  const head = Math.min(bytes, (beatBytes - (address % beatBytes)) % beatBytes);
  const tail = (bytes - head) % beatBytes;
  return [head, bytes - head - tail, tail];
}

/** A bit for each byte lane of the bus that carries one of `bytes` from `address`, in hexadecimal. */
export function strobe(address: number, bytes: number, busBytes: number): string {
  const lane = address % busBytes;
  return hex(((1n << BigInt(Math.min(bytes, busBytes - lane))) - 1n) << BigInt(lane));
}
