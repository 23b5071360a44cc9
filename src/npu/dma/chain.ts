// A chain is read and checked whole before its first byte moves.

import type { DecodedDescriptor, Descriptor } from "./descriptor.js";
import { decodeDescriptor, encodedLength, writeDescriptor } from "./encoding.js";
import { DescriptorError, atIndex, checkAligned, fault, hex } from "./fault.js";
import { ERROR_FLAG, FLAGS_BYTE } from "./layouts.js";
import type { Transfer } from "./lowering.js";
import { WORD_BYTES } from "./word.js";

export interface Link {
  /** Where the descriptor lies in its table. */
  readonly offset: number;
  readonly descriptor: DecodedDescriptor;
  readonly transfer: Transfer;
}

export interface Links {
  readonly links: readonly Link[];
  /** The link that a further lap starts from: the one that closes the ring, or else the first. */
  readonly lapStart: number;
}

/** Encodes descriptors one after another. Each leads to the next and shares the first's channel, unless it says otherwise. */
export function encodeChain(descriptors: readonly Descriptor[]): Uint8Array {
  let index = 0;
  try {
    const ends: number[] = [];
    for (; index < descriptors.length; index++) ends.push((ends[index - 1] ?? 0) + encodedLength(descriptors[index]));
    const table = new Uint8Array(ends[index - 1]);
    for (index = 0; index < descriptors.length; index++) {
      const following = index + 1 < descriptors.length ? ends[index] : undefined;
      const { next = following, channel = descriptors[0].channel } = descriptors[index];
      writeDescriptor(table, ends[index - 1] ?? 0, Object.assign({}, descriptors[index], { next, channel }));
    }
    return table;
  } catch (error) {
    throw atIndex(error, index);
  }
}

/** Follows the chain that starts at the table's first byte. A descriptor at fault gets its error flag. */
export function readChain(
  table: Uint8Array,
  mayLoop: boolean,
  lower: (descriptor: DecodedDescriptor) => Transfer,
): Links {
  const links: Link[] = [];
  const indexAt = new Map<number, number>();
  for (let offset = 0, index = 0; ; index++) {
    try {
      const descriptor = decodeDescriptor(table, offset);
      checkFlags(descriptor, (links[0]?.descriptor ?? descriptor).channel);
      links.push({ offset, descriptor, transfer: lower(descriptor) });
      indexAt.set(offset, index);
      if (descriptor.last) return { links, lapStart: 0 };

      const { next } = descriptor;
      checkAligned("next", next, WORD_BYTES);
      if (next >= table.length) fault("next", next, `lie in the table of ${table.length} bytes`);
      const lapStart = indexAt.get(next);
      if (lapStart === undefined) offset = next;
      else if (mayLoop) return { links, lapStart };
      else throw endless(next, lapStart);
    } catch (error) {
      table[offset + FLAGS_BYTE] |= ERROR_FLAG;
      throw atIndex(error, index);
    }
  }
}

function checkFlags({ valid, error, channel }: DecodedDescriptor, chainChannel: number): void {
  if (!valid) fault("valid", valid, "be true; the engine clears it on completion");
  if (error) fault("error", error, "be false");
  if (channel !== chainChannel) fault("channel", channel, `be ${chainChannel}, as in the chain's first descriptor`);
}

function endless(next: number, target: number): DescriptorError {
  const problem = `is ${hex(next)}, which leads back to descriptor ${target}, so the chain is endless`;
  return new DescriptorError("next", `${problem}; set last, or submit it with a number of laps`);
}
