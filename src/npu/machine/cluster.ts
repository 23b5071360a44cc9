import { roundUp } from "../../runtime/numbers.js";
import type { Space } from "../../runtime/space.js";
import type { Scratchpad } from "../dma/memory-map.js";
import type { Hardware } from "../hardware.js";
import type { LayerPlan } from "../tso/types.js";
import type { Addresses } from "./compiler.js";
import type { Core } from "./tile-kernels.js";

/** Of a larger buffer, only the part that the plan claims is given memory. */
const ALWAYS_BACKED_BYTES = 2 ** 16;
const PAGE_BYTES = 4096;
const BUFFERS = ["input", "weights", "output"] as const;

/** The buffers of one cluster's cores. The clusters take turns on them, as they do on the DRAM channel. */
export class Cluster {
  readonly cores: Core[] = [];
  readonly scratchpads: Scratchpad[] = [];
  readonly sizes: Readonly<Record<keyof Core, number>>;
  readonly addresses: Omit<Addresses, "dram">;

  constructor(space: Space, hardware: Hardware, plan: LayerPlan, dramBytes: number) {
    const backed = (stated: number, claimed: number): number =>
      Math.min(stated, Math.max(claimed, ALWAYS_BACKED_BYTES));
    const sizes = (this.sizes = {
      input: backed(hardware.inputBufferBytes, plan.buffers.inputBytes),
      weights: backed(hardware.weightBufferBytes, plan.buffers.weightBytes),
      output: backed(hardware.outputBufferBytes, plan.buffers.outputBytes),
    });
    const after = (address: number, bytes: number): number => roundUp(address + bytes, PAGE_BYTES);
    const input = after(0, dramBytes);
    const weights = after(input, sizes.input);
    const output = after(weights, sizes.weights);
    const buffers = { input, weights, output };
    const coreStride = after(output, sizes.output) - input;
    this.addresses = { buffers, coreStride };

    for (let index = 0; index < Math.min(hardware.tltsPerTle, plan.slice.filters); index++) {
      const [input, weights, output] = BUFFERS.map((name) => space.reserve(sizes[name]));
      const core = { input, weights, output };
      this.cores.push(core);
      for (const name of BUFFERS) {
        const bytes = space.runtime.heap.bytes.subarray(core[name], core[name] + sizes[name]);
        this.scratchpads.push({ name, address: buffers[name] + index * coreStride, bytes });
      }
    }
  }
}
