import { alignmentPhases, beatAddress, beatsTouched, firstBurstBytes, strobe, type Burst } from "./axi.js";
import type { BurstType } from "./descriptor.js";

/** Totals since the engine was made. The first four count DRAM reads plus DRAM writes; scratchpads are off the bus. */
export interface DmaCounters {
  bytes: number;
  /** DRAM bursts: the sum of `ceil(bytes / burstBytes)` over contiguous runs, whatever their addresses. */
  bursts: number;
  /** Bus transactions, which obey alignment and the 4 KB rule. */
  axiBursts: number;
  beats: number;
  /** Bytes of fill written in place of elements that are out of bounds. */
  filledBytes: number;
  descriptors: number;
  cycles: number;
}

/** One AXI burst. */
export interface TracedBurst {
  readonly direction: "read" | "write";
  readonly type: BurstType;
  readonly address: number;
  readonly bytes: number;
  readonly beats: number;
  readonly beatBytes: number;
  /** The bytes before the first beat boundary, in whole beats, and after the last boundary. */
  readonly phases: readonly [number, number, number];
  /** The byte lanes of the first and the last beat, a bit each, in hexadecimal. */
  readonly firstStrobe: string;
  readonly lastStrobe: string;
}

/** One direction of the DRAM port. It joins accesses that follow one another into runs, and counts their bursts. */
export class Port {
  /** Where bursts are recorded, if anywhere. */
  trace: TracedBurst[] | null = null;
  private runStart = 0;
  private runBytes = 0;

  constructor(
    private readonly direction: TracedBurst["direction"],
    private readonly counters: DmaCounters,
    private readonly busBytes: number,
    private readonly burstBytes: number,
  ) {}

  access(address: number, bytes: number): void {
    if (address !== this.runStart + this.runBytes) {
      this.endRun();
      this.runStart = address;
    }
    this.runBytes += bytes;
  }

  endRun(): void {
    const { counters, busBytes } = this;
    const end = this.runStart + this.runBytes;
    this.countRun(this.runBytes);
    this.runBytes = 0;
    for (let address = this.runStart; address < end;) {
      const bytes = firstBurstBytes(address, end - address, busBytes);
      const beats = beatsTouched(address, bytes, busBytes);
      counters.axiBursts++;
      counters.beats += beats;
      if (this.trace) this.record({ type: "INCR", address, beats, beatBytes: busBytes }, bytes);
      address += bytes;
    }
  }

  /** Counts a burst whose shape the descriptor gave. */
  issue(burst: Burst): void {
    const bytes = burst.beats * burst.beatBytes;
    this.countRun(bytes);
    this.counters.axiBursts++;
    this.counters.beats += burst.beats;
    if (this.trace) this.record(burst, bytes);
  }

  private countRun(bytes: number): void {
    this.counters.bytes += bytes;
    this.counters.bursts += Math.ceil(bytes / this.burstBytes);
  }

  private record(burst: Burst, bytes: number): void {
    const { address, beats, beatBytes } = burst;
    const skipped = address % beatBytes;
    const firstStrobe = strobe(address, Math.min(bytes, beatBytes - skipped), this.busBytes);
    const lastBeat = beatAddress(burst, beats - 1) - skipped;
    const lastBytes = skipped + bytes - (beats - 1) * beatBytes;
    const lastStrobe = beats === 1 ? firstStrobe : strobe(lastBeat, lastBytes, this.busBytes);
    const phases = alignmentPhases(address, bytes, beatBytes);
    this.trace?.push({ direction: this.direction, ...burst, bytes, phases, firstStrobe, lastStrobe });
  }
}
