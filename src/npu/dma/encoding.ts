import { isArrayOf } from "../../runtime/arrays.js";
import { refuse } from "../../runtime/errors.js";
import type { DecodedDescriptor, Descriptor } from "./descriptor.js";
import { DescriptorError, fault } from "./fault.js";
import { FIRST_WORD, FLAGS_BYTE, LAST_FLAG, MODES, MODE_BYTE, SECOND_WORDS, WORD_LISTS } from "./layouts.js";
import { WORD_BYTES, packWord, unpackWord, type Fields } from "./word.js";

/** The 32 little-endian bytes of a descriptor, and 32 more for each word of its extension. */
export function encodeDescriptor(descriptor: Descriptor): Uint8Array {
  const bytes = new Uint8Array(encodedLength(descriptor));
  writeDescriptor(bytes, 0, descriptor);
  return bytes;
}

/** The descriptor that starts at `offset`. */
export function decodeDescriptor(bytes: Uint8Array, offset: number = 0): DecodedDescriptor {
  if (!isArrayOf(Uint8Array, bytes)) refuse("bytes", bytes, "be a Uint8Array");
  if (!Number.isInteger(offset) || offset < 0) refuse("offset", offset, "be a whole number");
  requireWords(bytes, offset, 1, "bytes");
  const descriptor = unpackWord(bytes, offset, FIRST_WORD);
  const code = bytes[offset + MODE_BYTE];
  if (code !== 0) descriptor.extension = readExtension(bytes, offset + WORD_BYTES, code);
  return descriptor as DecodedDescriptor;
}

export function encodedLength(descriptor: Descriptor): number {
  checkObject("descriptor", descriptor);
  const { extension } = descriptor;
  if (extension === undefined) return WORD_BYTES;
  checkObject("extension", extension);
  if (extension.mode !== "loops") return 2 * WORD_BYTES;
  let words = 2;
  for (const { name, most } of WORD_LISTS) {
    const list = extension[name] ?? [];
    if (!Array.isArray(list) || list.length > most) fault(name, list, `be an array of at most ${most}`);
    words += list.length;
  }
  return words * WORD_BYTES;
}

/** Writes into `encodedLength` zeroed bytes. */
export function writeDescriptor(bytes: Uint8Array, offset: number, descriptor: Descriptor): void {
  packWord(bytes, offset, FIRST_WORD, descriptor, ["extension"]);
  if (descriptor.last === undefined && descriptor.next === undefined) bytes[offset + FLAGS_BYTE] |= LAST_FLAG;
  const { extension } = descriptor;
  if (extension === undefined) return;

  const { mode } = extension;
  if (!MODES.includes(mode)) fault("mode", mode, `be one of ${MODES.join(", ")}`);
  bytes[offset + MODE_BYTE] = MODES.indexOf(mode) + 1;
  const second = offset + WORD_BYTES;
  packWord(bytes, second, SECOND_WORDS[mode], extension, mode === "loops" ? ["mode", "loops", "axes"] : ["mode"]);
  if (mode !== "loops") return;

  let word = second;
  for (const { name, countByte, layout } of WORD_LISTS) {
    const list = extension[name] ?? [];
    bytes[second + countByte] = list.length;
    for (let i = 0; i < list.length; i++) {
      checkObject(name, list[i]);
      try {
        packWord(bytes, (word += WORD_BYTES), layout, list[i]);
      } catch (error) {
        throw error instanceof DescriptorError
          ? new DescriptorError(`${name}[${i}].${error.field}`, error.problem)
          : error;
      }
    }
  }
}

function readExtension(bytes: Uint8Array, second: number, code: number): Fields {
  const mode = MODES[code - 1] ?? fault("mode", code, `be a code up to ${MODES.length}`);
  requireWords(bytes, second, 1, "extension");
  const extension = unpackWord(bytes, second, SECOND_WORDS[mode], { mode });
  if (mode !== "loops") return extension;

  let word = second;
  for (const { name, countByte, most, layout } of WORD_LISTS) {
    const count = bytes[second + countByte];
    if (count > most) throw new DescriptorError(name, `are ${count}, but must be at most ${most}`);
    requireWords(bytes, word + WORD_BYTES, count, name);
    const list: Fields[] = [];
    while (list.length < count) list.push(unpackWord(bytes, (word += WORD_BYTES), layout));
    extension[name] = list;
  }
  return extension;
}

function requireWords(bytes: Uint8Array, offset: number, words: number, field: string): void {
  const end = offset + words * WORD_BYTES;
  if (end > bytes.length) throw new DescriptorError(field, `would end at byte ${end}, but there are ${bytes.length}`);
}

function checkObject(field: string, value: unknown): void {
  if (typeof value !== "object" || value === null) fault(field, value, "be an object");
}
