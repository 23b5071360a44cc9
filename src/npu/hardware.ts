import { checkFields, integer, oneOf, real, refuseField } from "./fields.js";

/** A multicore NPU: clusters (TLEs) of cores (TLTs), each core with three buffers, and one DRAM channel. */
export interface Hardware {
  readonly tles: number;
  readonly tltsPerTle: number;
  /** The sizes of one core's buffers. */
  readonly inputBufferBytes: number;
  readonly weightBufferBytes: number;
  readonly outputBufferBytes: number;
  /** The width of inputs, weights and outputs: 8 or 16. */
  readonly dataBits: number;
  /** The width of a partial sum in the output buffer: 8, 16, 32 or 64, and no less than `dataBits`. */
  readonly sumBits: number;
  readonly clockGHz: number;
  /** Of one core at 16 bits. It does twice as many at 8. */
  readonly macsPerCycle: number;
  readonly bandwidthGBps: number;
  /** The latency of each DRAM burst. */
  readonly casNs: number;
  readonly burstBytes: number;
  /** Whether one read of an input tile serves all the cores of a cluster. */
  readonly multicast: boolean;
}

export type Widths = Pick<Hardware, "dataBits" | "sumBits">;

/** LG's NeuroMorphic Processor. The clock, the MACs a cycle and the bandwidth are recalled, not the TSO paper's. */
export const NMP: Hardware = Object.freeze({
  tles: 4,
  tltsPerTle: 8,
  inputBufferBytes: 8192,
  weightBufferBytes: 8192,
  outputBufferBytes: 8192,
  dataBits: 16,
  sumBits: 16,
  clockGHz: 1,
  macsPerCycle: 8,
  bandwidthGBps: 17,
  casNs: 14,
  burstBytes: 128,
  multicast: true,
});

const BYTES = integer(1, 2 ** 40);
export const RATE = real(1e-6, 1e9);

export const HARDWARE_RULES = {
  tles: integer(1, 1024),
  tltsPerTle: integer(1, 1024),
  inputBufferBytes: BYTES,
  weightBufferBytes: BYTES,
  outputBufferBytes: BYTES,
  dataBits: oneOf(8, 16),
  sumBits: oneOf(8, 16, 32, 64),
  clockGHz: RATE,
  macsPerCycle: integer(1, 2 ** 24),
  bandwidthGBps: RATE,
  casNs: real(0, 1e9),
  burstBytes: integer(1, 2 ** 30),
  multicast: oneOf(true, false),
};

export function checkHardware(hardware: unknown): asserts hardware is Hardware {
  checkFields("the hardware", hardware, HARDWARE_RULES);
  checkWidths("the hardware", hardware as Hardware);
}

export function checkWidths(subject: string, { dataBits, sumBits }: Widths): void {
  if (sumBits < dataBits) refuseField(subject, "sumBits", sumBits, `be at least dataBits, ${dataBits}`);
}

export function coreMacsPerCycle(hardware: Hardware, dataBits: number): number {
  return (hardware.macsPerCycle * 16) / dataBits;
}
