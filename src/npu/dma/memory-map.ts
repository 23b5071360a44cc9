import { isArrayOf } from "../../runtime/arrays.js";
import { printable, refuse } from "../../runtime/errors.js";
import type { Address } from "./descriptor.js";
import { DescriptorError, hex } from "./fault.js";

/** An on-chip memory. The engine reads and writes `bytes` in place. */
export interface Scratchpad {
  readonly name: string;
  /** Where its first byte is in the engine's address space. */
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface Memory extends Scratchpad {
  readonly isDram: boolean;
  /** The end of the furthest write so far. */
  peakBytes: number;
}

/** The engine's address space: DRAM from address 0, and scratchpads above it. */
export class MemoryMap {
  /** In order of address. */
  readonly memories: readonly Memory[];

  constructor(dram: Uint8Array, scratchpads: readonly Scratchpad[]) {
    if (!isArrayOf(Uint8Array, dram)) refuse("dram", dram, "be a Uint8Array");
    if (!Array.isArray(scratchpads)) refuse("scratchpads", scratchpads, "be an array");
    const others = Array.from(scratchpads, adopt).sort((a, b) => a.address - b.address);
    this.memories = [{ name: "DRAM", address: 0, bytes: dram, isDram: true, peakBytes: 0 }, ...others];
    others.forEach(({ name, address }, i) => {
      const below = this.memories[i];
      if (address >= below.address + below.bytes.length) return;
      refuse(`the address of scratchpad ${printable(name)}`, address, `lie beyond ${extentOf(below)}`);
    });
  }

  /** The one memory that holds all bytes from `address + low` up to `address + high`. */
  resolve(field: string, address: Address, low: number, high: number): Memory {
    const start = Number(address) + low;
    const end = Number(address) + high;
    const memory = this.lastAtOrBelow(start);
    if (start >= 0 && end <= memory.address + memory.bytes.length) return memory;
    const reach = `is ${hex(address)}, so the transfer spans ${hex(start)} to ${hex(end)}`;
    throw new DescriptorError(field, `${reach}, which is out of range of ${extentOf(memory)}`);
  }

  private lastAtOrBelow(address: number): Memory {
    let low = 0;
    let high = this.memories.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.memories[middle].address <= address) low = middle;
      else high = middle - 1;
    }
    return this.memories[low];
  }
}

function adopt(scratchpad: Scratchpad, index: number): Memory {
  const { name, address, bytes } = scratchpad ?? refuse(`scratchpads[${index}]`, scratchpad, "be an object");
  if (typeof name !== "string") refuse(`scratchpads[${index}].name`, name, "be a string");
  if (!Number.isInteger(address) || address < 0 || address > 2 ** 52) {
    refuse(`scratchpads[${index}].address`, address, "be an integer from 0 to 2^52");
  }
  if (!isArrayOf(Uint8Array, bytes)) refuse(`scratchpads[${index}].bytes`, bytes, "be a Uint8Array");
  return { name, address, bytes, isDram: false, peakBytes: 0 };
}

function extentOf({ name, address, bytes }: Memory): string {
  return `${printable(name)} (${hex(address)} to ${hex(address + bytes.length)})`;
}
