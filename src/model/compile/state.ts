import type { Space } from "../../runtime/space.js";
import type { Tensor } from "../tensor.js";

interface Block {
  readonly address: number;
  readonly backup: number;
  readonly byteLength: number;
  readonly fill: number;
}

/** The byte that a variable starts with. */
export function initialByte({ type, zeroPoint }: Tensor): number {
  return type === "int8" ? zeroPoint : 0;
}

/** All that a model remembers between runs. Blocks have names, so that `run` and `trace` find the same ones. */
export class State {
  private readonly addresses = new Map<string, number>();
  private readonly blocks: Block[] = [];

  constructor(private readonly space: Space) {}

  addressOf(name: string, byteLength: number, fill: number): number {
    let address = this.addresses.get(name);
    if (address === undefined) {
      address = this.space.reserve(2 * byteLength);
      this.space.runtime.heap.bytes.fill(fill, address, address + byteLength);
      this.addresses.set(name, address);
      this.blocks.push({ address, backup: address + byteLength, byteLength, fill });
    }
    return address;
  }

  reset(): void {
    const { bytes } = this.space.runtime.heap;
    for (const { address, byteLength, fill } of this.blocks) bytes.fill(fill, address, address + byteLength);
  }

  save(): void {
    for (let i = 0; i < this.blocks.length; i++) {
      const { address, backup, byteLength } = this.blocks[i];
      this.space.runtime.wasm.moveBytes(backup, address, byteLength);
    }
  }

  restore(): void {
    const { wasm } = this.space.runtime;
    for (const { address, backup, byteLength } of this.blocks) wasm.moveBytes(address, backup, byteLength);
  }
}
