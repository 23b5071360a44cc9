// A handle is a header of 32-bit words, then the layer's state:
//
//   checksum | settings | for each referenced array: owner, address, length, row offset | state
//
// The checksum starts from the layer's kind. It tells a handle that `init` has set up from any other bytes, whose
// addresses and sizes must never reach a kernel.

import { arrayTypeOf, type TypedArray } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import type { ElementType } from "../runtime/generated/abi.js";
import type { Call } from "../kernels/call.js";
import { BUFFER_ALIGNMENT, checkLength, checkPointer } from "./errors.js";

const SETTING_WORDS = 23;
const REFERENCE_WORDS = 4;
const MOST_REFERENCES = 12;
const HEADER_WORDS = 1 + SETTING_WORDS + MOST_REFERENCES * REFERENCE_WORDS;
const HEADER_BYTES = 4 * HEADER_WORDS;

/** The library instance that a layer runs on. */
export interface Host {
  readonly call: Call;
  /** Not 0, and all but certainly no other instance's: addresses mean nothing in another heap. */
  readonly id: number;
}

/** What a kind of layer keeps in its handles. */
export interface HandleFormat<Settings> {
  readonly name: "gru" | "lstm" | "cnn";
  readonly settingNames: readonly (keyof Settings)[];
  stateBytes(settings: Settings): number;
}

export type AnySettings = Record<string, number>;

/** An array of `nn.alloc` that a layer uses where it lies. */
export interface Reference {
  readonly slot: number;
  readonly array: TypedArray;
  readonly rowOffset: number;
}

export function handleBytes<Settings>(format: HandleFormat<Settings>, settings: Settings): number {
  return HEADER_BYTES + format.stateBytes(settings);
}

function headerOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, HEADER_WORDS);
}

/** FNV-1a, by words. */
function checksumOf(header: Int32Array, layerName: string): number {
  let hash = 0x811c9dc5 ^ layerName.charCodeAt(0);
  for (let i = 1; i < HEADER_WORDS; i++) hash = Math.imul(hash ^ header[i], 0x01000193);
  return hash;
}

export function initialize<Settings extends AnySettings>(
  format: HandleFormat<Settings>,
  bytes: Uint8Array,
  settings: Settings,
): void {
  const byteLength = handleBytes(format, settings);
  checkLength("handle", bytes, byteLength);
  bytes.fill(0, 0, byteLength);
  const header = headerOf(bytes);
  format.settingNames.forEach((name, index) => (header[1 + index] = settings[name]));
  header[0] = checksumOf(header, format.name);
}

/** A checked view of the user's handle, for the length of one call. */
export class Handle<Settings extends AnySettings> {
  readonly settings: Settings;
  private readonly header: Int32Array;

  constructor(
    readonly host: Host,
    private readonly format: HandleFormat<Settings>,
    private readonly bytes: Uint8Array,
  ) {
    checkPointer("handle", bytes, Uint8Array, BUFFER_ALIGNMENT);
    checkLength("handle", bytes, HEADER_BYTES);
    this.header = headerOf(bytes);
    if (this.header[0] !== checksumOf(this.header, format.name)) {
      refuse("handle", bytes, `have been set up by xa_nnlib_${format.name}_init, and not overwritten since`);
    }
    const settings: AnySettings = {};
    format.settingNames.forEach((name, index) => (settings[name as string] = this.header[1 + index]));
    this.settings = settings as Settings;
    checkLength("handle", bytes, handleBytes(format, this.settings));
  }

  /** A part of the state, not copied. */
  state(start: number, byteLength: number): Uint8Array {
    return this.bytes.subarray(HEADER_BYTES + start, HEADER_BYTES + start + byteLength);
  }

  /** Makes the handle an argument of the call, and gives the address of its state. */
  bindState(): number {
    const byteLength = handleBytes(this.format, this.settings);
    return this.host.call.updatedOutput("handle", this.bytes, Uint8Array, byteLength) + HEADER_BYTES;
  }

  /** Checks that `array` can be referenced. */
  checkReferable(name: string, array: unknown, type: ElementType): asserts array is TypedArray {
    checkPointer(name, array, arrayTypeOf(type), BUFFER_ALIGNMENT);
    if (!this.host.call.runtime.heap.owns(array.buffer)) {
      refuse(name, array, "come from this instance's nn.alloc, as a layer references its weights and biases");
    }
  }

  setReferences(references: readonly Reference[]): void {
    for (const { slot, array, rowOffset } of references) {
      this.header.set([this.host.id, array.byteOffset, array.length, rowOffset], wordOf(slot));
    }
    this.header[0] = checksumOf(this.header, this.format.name);
  }

  /** Null if it has not been set on this instance. */
  reference(slot: number, type: ElementType): Reference | null {
    const { header, host } = this;
    const word = wordOf(slot);
    if (header[word] !== host.id) return null;
    const array = host.call.runtime.heap.view(arrayTypeOf(type), header[word + 1], header[word + 2]);
    return { slot, array, rowOffset: header[word + 3] };
  }

  /** Makes `rows` rows of a referenced array an argument of the call, so that no output can overlap them. */
  bindReference(name: string, slot: number, type: ElementType, rows: number, columns: number): BoundReference {
    const { array, rowOffset } =
      this.reference(slot, type) ??
      refuse(name, null, `be set on this instance by xa_nnlib_${this.format.name}_set_config`);
    return {
      address: this.host.call.input(name, array, arrayTypeOf(type), (rows - 1) * rowOffset + columns),
      rowOffset,
    };
  }
}

interface BoundReference {
  readonly address: number;
  readonly rowOffset: number;
}

function wordOf(slot: number): number {
  return 1 + SETTING_WORDS + slot * REFERENCE_WORDS;
}
