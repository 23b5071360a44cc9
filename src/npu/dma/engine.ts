import { isArrayOf } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import { anything, callback, checkFields, integer, oneOf, optional } from "../fields.js";
import { encodeChain, readChain, type Link, type Links } from "./chain.js";
import { Datapath } from "./datapath.js";
import type { Descriptor, Extension } from "./descriptor.js";
import { encodedLength } from "./encoding.js";
import { FLAGS_BYTE, VALID_FLAG } from "./layouts.js";
import { lower, type Transfer } from "./lowering.js";
import { MemoryMap, type Scratchpad } from "./memory-map.js";
import { Port, type DmaCounters, type TracedBurst } from "./port.js";
import { WORD_BYTES } from "./word.js";

const CHANNELS = 16;

export interface DmaOptions {
  /** The modelled DRAM, from address 0. The engine reads and writes it in place. */
  readonly dram: Uint8Array;
  readonly scratchpads?: readonly Scratchpad[];
  /** The width of the bus: a power of two up to 128. 64 by default. */
  readonly beatBytes?: number;
  /** The size of a DRAM burst. 128 by default. */
  readonly burstBytes?: number;
  /** The cycles before an AXI burst's first beat. 14 by default. */
  readonly latencyCycles?: number;
  /** Whether to keep a `trace`. */
  readonly trace?: boolean;
  /** Called after each descriptor that has its `interrupt` flag. It may change memory and submit chains. */
  readonly onInterrupt?: (completion: Completion) => void;
}

/** A descriptor that has been carried out. */
export interface Completion {
  readonly channel: number;
  /** Its position in its chain. */
  readonly index: number;
  readonly lap: number;
  readonly mode: Extension["mode"] | "beats";
  readonly startCycle: number;
  readonly endCycle: number;
}

interface TraceEntry extends Completion {
  readonly bursts: readonly TracedBurst[];
}

interface QueuedChain extends Links {
  readonly table: Uint8Array;
  readonly laps: number;
  index: number;
  lap: number;
}

const OPTION_RULES = {
  dram: anything,
  scratchpads: anything,
  beatBytes: optional(oneOf(1, 2, 4, 8, 16, 32, 64, 128)),
  burstBytes: optional(integer(1, 2 ** 30)),
  latencyCycles: optional(integer(0, 2 ** 20)),
  trace: optional(oneOf(true, false)),
  onInterrupt: optional(callback),
};

/** Moves real bytes between a modelled DRAM and scratchpads, as descriptors say, and counts what that takes. */
export class DmaEngine {
  readonly counters: Readonly<DmaCounters>;
  /** Each completed descriptor with its AXI bursts, as plain data for `JSON.stringify`. Empty unless asked for. */
  readonly trace: TraceEntry[] = [];

  readonly #options: DmaOptions;
  readonly #beatBytes: number;
  readonly #map: MemoryMap;
  readonly #reads: Port;
  readonly #writes: Port;
  readonly #queues: QueuedChain[][] = Array.from({ length: CHANNELS }, () => []);
  #lastChannel = CHANNELS - 1;

  constructor(options: DmaOptions) {
    checkFields("the DMA options", options, OPTION_RULES);
    const { dram, scratchpads = [], beatBytes = 64, burstBytes = 128 } = options;
    const counters = { bytes: 0, bursts: 0, axiBursts: 0, beats: 0, filledBytes: 0, descriptors: 0, cycles: 0 };
    this.counters = counters;
    this.#options = { ...options };
    this.#beatBytes = beatBytes;
    this.#map = new MemoryMap(dram, scratchpads);
    this.#reads = new Port("read", counters, beatBytes, burstBytes);
    this.#writes = new Port("write", counters, beatBytes, burstBytes);
  }

  /**
   * Checks a chain and queues it on its channel. If a descriptor is at fault, nothing is queued and the error has
   * its `index` and `field`.
   *
   * @param chain Descriptors, which are linked in order, or a table of encoded ones that starts with the first.
   * @param laps How often to run it. Only with this may it be a ring.
   * @returns The table, in which the engine writes completion and error flags.
   */
  submit(chain: Descriptor | readonly Descriptor[] | Uint8Array, laps?: number): Uint8Array {
    if (laps !== undefined && !(Number.isInteger(laps) && laps >= 1)) refuse("laps", laps, "be a positive integer");
    if (Array.isArray(chain) && chain.length === 0) refuse("chain", chain, "hold a descriptor");
    const table = isArrayOf(Uint8Array, chain) ? chain : encodeChain(Array.isArray(chain) ? chain : [chain]);
    const { links, lapStart } = readChain(table, laps !== undefined, (next) => lower(next, this.#map, this.#beatBytes));
    this.#queues[links[0].descriptor.channel].push({ links, lapStart, table, laps: laps ?? 1, index: 0, lap: 0 });
    return table;
  }

  /** Carries out all that is queued. */
  run(): void {
    while (this.step());
  }

  /** Carries out the waiting descriptor of the highest priority; equals take turns. False if none is waiting. */
  step(): boolean {
    const channel = this.#arbitrate();
    if (channel < 0) return false;
    this.#lastChannel = channel;
    const chain = this.#queues[channel][0];
    const { index, lap } = chain;
    const link = chain.links[index];
    const startCycle = this.counters.cycles;
    const bursts = this.#options.trace ? [] : null;
    this.#execute(link, bursts);

    if (index < chain.lapStart || lap === chain.laps - 1) chain.table[link.offset + FLAGS_BYTE] &= ~VALID_FLAG;
    if (++chain.index === chain.links.length) {
      chain.index = chain.lapStart;
      if (++chain.lap === chain.laps) this.#queues[channel].shift();
    }
    const mode = link.descriptor.extension?.mode ?? "beats";
    const completion: Completion = { channel, index, lap, mode, startCycle, endCycle: this.counters.cycles };
    if (bursts) this.trace.push({ ...completion, bursts });
    if (link.descriptor.interrupt) this.#options.onInterrupt?.(completion);
    return true;
  }

  /** How far into the scratchpads of this name the engine has written. */
  peakBytes(name: string): number {
    const named = this.#map.memories.filter((memory) => memory.name === name);
    if (named.length === 0) refuse("name", name, "be that of a scratchpad");
    return Math.max(...named.map((memory) => memory.peakBytes));
  }

  #arbitrate(): number {
    let winner = -1;
    let highest = -1;
    for (let turn = 1; turn <= CHANNELS; turn++) {
      const channel = (this.#lastChannel + turn) % CHANNELS;
      if (this.#queues[channel].length === 0) continue;
      const { links, index } = this.#queues[channel][0];
      if (links[index].descriptor.priority <= highest) continue;
      highest = links[index].descriptor.priority;
      winner = channel;
    }
    return winner;
  }

  /** Takes a cycle for each word fetched, the latency of each AXI burst, and a cycle a beat. Nothing overlaps. */
  #execute({ descriptor, transfer }: Link, trace: TracedBurst[] | null): void {
    const counters: DmaCounters = this.counters;
    const { axiBursts, beats } = counters;
    this.#reads.trace = this.#writes.trace = trace;
    const deliveredBeats = Math.ceil(this.#deliver(transfer) / this.#beatBytes);
    const waiting = (counters.axiBursts - axiBursts) * (this.#options.latencyCycles ?? 14);
    const words = encodedLength(descriptor) / WORD_BYTES;
    counters.cycles += words + waiting + Math.max(counters.beats - beats, deliveredBeats);
    counters.descriptors++;
  }

  /** Returns the bytes moved and filled. */
  #deliver({ moves, bursts }: Transfer): number {
    const counters: DmaCounters = this.counters;
    let delivered = 0;
    for (const move of moves) {
      const datapath = bursts ? new Datapath(move, null, null) : new Datapath(move, this.#reads, this.#writes);
      datapath.run();
      counters.filledBytes += datapath.filledBytes;
      delivered += datapath.movedBytes + datapath.filledBytes;
    }
    if (bursts && moves[0].source.memory.isDram) this.#reads.issue(bursts[0]);
    if (bursts && moves[0].destinations[0].memory.isDram) this.#writes.issue(bursts[1]);
    this.#reads.endRun();
    this.#writes.endRun();
    return delivered;
  }
}
