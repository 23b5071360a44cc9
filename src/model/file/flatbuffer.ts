// A FlatBuffers reader that checks every offset. Fields are numbered from 0, in the order of the schema.

import type { ArrayType } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";

export function invalidModel(reason: string): never {
  throw new XannError("INVALID_MODEL", `the model is damaged: ${reason}`);
}

/** A field that no table has. */
export const NO_FIELD = 2 ** 16;

const MAX_NAME_BYTES = 1024;
const BYTES_PER_TABLE = 8;

/** An AudioWorklet has no `TextDecoder`. Of a name that is not UTF-8, the ASCII characters are kept. */
function decodeName(bytes: Uint8Array): string {
  const text = String.fromCharCode.apply(null, bytes.subarray(0, MAX_NAME_BYTES) as unknown as number[]);
  try {
    return text.replace(/[\x80-\xff]+/g, (run) =>
      decodeURIComponent(run.replace(/./g, (byte) => `%${byte.charCodeAt(0).toString(16)}`)),
    );
  } catch {
    return text.replace(/[\x80-\xff]/g, "\ufffd");
  }
}

export class FlatBuffer {
  readonly view: DataView;
  /** Many offsets may point at one long vector. This keeps the work in proportion to the file. */
  private allowance: number;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.allowance = 2 * bytes.length + 2 ** 22;
  }

  root(): Table {
    return new Table(this, this.follow(0));
  }

  /** Returns `position`, if `byteLength` bytes from there lie in the file. */
  check(position: number, byteLength: number): number {
    if (position < 0 || position + byteLength > this.bytes.length) {
      invalidModel(`it refers to ${byteLength} bytes at offset ${position}, but is ${this.bytes.length} bytes long`);
    }
    return position;
  }

  follow(position: number): number {
    return position + this.view.getUint32(this.check(position, 4), true);
  }

  spend(byteLength: number): void {
    this.allowance -= byteLength;
    if (this.allowance < 0) invalidModel("its tables refer to far more data than the file holds");
  }
}

/** An absent table or field reads as its default. */
export class Table {
  private readonly fieldOffsets: number = 0;
  private readonly fieldCount: number = 0;

  constructor(
    private readonly file: FlatBuffer,
    private readonly position: number | null,
  ) {
    if (position === null) return;
    const start = position - file.view.getInt32(file.check(position, 4), true);
    const byteLength = file.view.getUint16(file.check(start, 4), true);
    this.fieldOffsets = file.check(start, byteLength) + 4;
    this.fieldCount = (byteLength - 4) >> 1;
  }

  has(field: number): boolean {
    return this.locate(field, 1) > 0;
  }

  /** A `byte`, `ubyte`, enum or union tag, as 0..255. */
  byte(field: number, fallback: number = 0): number {
    const position = this.locate(field, 1);
    return position ? this.file.bytes[position] : fallback;
  }

  bool(field: number, fallback: boolean = false): boolean {
    return this.byte(field, Number(fallback)) !== 0;
  }

  int(field: number, fallback: number = 0): number {
    const position = this.locate(field, 4);
    return position ? this.file.view.getInt32(position, true) : fallback;
  }

  /** A `ulong`, rounded if it is beyond 2^53. */
  long(field: number): number {
    const position = this.locate(field, 8);
    return position ? Number(this.file.view.getBigUint64(position, true)) : 0;
  }

  float(field: number, fallback: number = 0): number {
    const position = this.locate(field, 4);
    return position ? this.file.view.getFloat32(position, true) : fallback;
  }

  table(field: number): Table {
    const position = this.locate(field, 4);
    return new Table(this.file, position ? this.file.follow(position) : null);
  }

  /** The elements of a vector, not copied and not aligned. */
  bytes(field: number, elementBytes: number = 1): Uint8Array {
    const [start, length] = this.vector(field, elementBytes);
    return this.file.bytes.subarray(start, start + length * elementBytes);
  }

  /** The number of elements of a vector. */
  length(field: number): number {
    return this.vector(field, 1)[1];
  }

  string(field: number): string {
    const bytes = this.bytes(field);
    this.file.spend(Math.min(bytes.length, MAX_NAME_BYTES));
    return decodeName(bytes);
  }

  integers(field: number): number[] {
    const [start, length] = this.vector(field, 4);
    this.file.spend(4 * length);
    const values = [];
    for (let i = 0; i < length; i++) values.push(this.file.view.getInt32(start + 4 * i, true));
    return values;
  }

  /** A vector whose elements are `wordsPerElement` 32-bit words. It is copied only if it is not aligned. */
  words<T extends Int32Array | Float32Array>(field: number, type: ArrayType<T>, wordsPerElement: number = 1): T {
    const bytes = this.bytes(field, 4 * wordsPerElement);
    this.file.spend(bytes.length);
    const { buffer, byteOffset } = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
    return new type(buffer, byteOffset, bytes.length / 4) as T;
  }

  tables(field: number): Table[] {
    const [start, length] = this.vector(field, 4);
    this.file.spend(length * BYTES_PER_TABLE);
    return Array.from({ length }, (_, i) => new Table(this.file, this.file.follow(start + 4 * i)));
  }

  private vector(field: number, elementBytes: number): [start: number, length: number] {
    const position = this.locate(field, 4);
    if (!position) return [0, 0];
    const header = this.file.check(this.file.follow(position), 4);
    const length = this.file.view.getUint32(header, true);
    return [this.file.check(header + 4, length * elementBytes), length];
  }

  /** Where a field is, or 0 if it is absent. */
  private locate(field: number, byteLength: number): number {
    if (field >= this.fieldCount) return 0;
    const offset = this.file.view.getUint16(this.fieldOffsets + 2 * field, true);
    return offset && this.file.check(this.position! + offset, byteLength);
  }
}
