import { checkFields, integer, oneOf } from "../fields.js";
import { RATE } from "../hardware.js";

/** A sliding-window accelerator: four arrays of 3 x 3 x `depth` multipliers, with the feature map on the chip. */
export interface WindowHardware {
  /** The input channels that are multiplied at once. */
  readonly depth: number;
  /** The width of its words: 8 or 16. Narrower data takes a whole word. */
  readonly dataBits: number;
  /** How fast weights arrive from DRAM. */
  readonly weightBitsPerCycle: number;
  readonly clockGHz: number;
}

/** The FPGA design of Sun and others. The paper states all four values. */
export const WINDOW: WindowHardware = Object.freeze({ depth: 16, dataBits: 16, weightBitsPerCycle: 32, clockGHz: 0.2 });

export const WINDOW_RULES = {
  depth: integer(1, 4096),
  dataBits: oneOf(8, 16),
  weightBitsPerCycle: integer(1, 2 ** 20),
  clockGHz: RATE,
};

export function checkWindowHardware(hardware: unknown): asserts hardware is WindowHardware {
  checkFields("the hardware", hardware, WINDOW_RULES);
}

/** The cycles that the weights of one pass take to arrive: the right side of the paper's equation 2. */
export function weightLoadCycles({ depth, dataBits, weightBitsPerCycle }: WindowHardware): number {
  return Math.ceil((9 * depth * dataBits) / weightBitsPerCycle);
}
