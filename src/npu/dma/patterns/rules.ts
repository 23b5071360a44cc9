import { integer, optional } from "../../fields.js";

/** The two ends of a transfer. */
export interface Ends {
  readonly source: number;
  readonly destination: number;
}

export const ADDRESS = integer(0, 2 ** 53 - 1);
export const COUNT = integer(1, 2 ** 31 - 1);
export const OFFSET = integer(0, 2 ** 31 - 1);
export const FILL = optional(integer(-(2 ** 31), 2 ** 31 - 1));
export const END_RULES = { source: ADDRESS, destination: ADDRESS };
