import { XannError, describe } from "../../runtime/errors.js";

/** A descriptor that was refused. */
export class DescriptorError extends XannError {
  constructor(
    /** The field at fault, such as `"source"` or `"loops[1].count"`. */
    readonly field: string,
    readonly problem: string,
    /** The descriptor's position in its chain, from 0; `null` outside a chain. */
    readonly index: number | null = null,
  ) {
    super("INVALID_ARGUMENT", `descriptor${index === null ? "" : ` ${index}`}: ${field} ${problem}`);
  }
}

export function fault(field: string, value: unknown, rule: string): never {
  throw new DescriptorError(field, `is ${describe(value)}, but must ${rule}`);
}

export function hex(address: number | bigint): string {
  return address < 0 ? `-${hex(-address)}` : `0x${address.toString(16)}`;
}

export function checkAligned(field: string, address: number | bigint, alignment: number): void {
  if (Number(address) % alignment === 0) return;
  throw new DescriptorError(field, `is ${hex(address)}, but must be aligned to ${alignment} bytes`);
}

/** `error`, told as that of a chain's descriptor `index`. */
export function atIndex(error: unknown, index: number): unknown {
  return error instanceof DescriptorError ? new DescriptorError(error.field, error.problem, index) : error;
}
