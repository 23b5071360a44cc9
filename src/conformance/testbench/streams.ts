// The data files of a run, as sequences of frames.
import { bytesOf } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import type { RandomData } from "../../runtime/random.js";
import { misuse } from "./flags.js";
import { gather, scatter } from "./layout.js";
import type { Port, Rig } from "./rig.js";
import type { FileFlag, Job, Load } from "./testbench.js";

/** Of all inputs and outputs of a run. */
const MAX_DATA_BYTES = 2 ** 30;

export function frameBytes(ports: readonly Port[]): number {
  return ports.reduce((sum, { type, layout }) => sum + layout.length * type.BYTES_PER_ELEMENT, 0);
}

/** The frames of one file, and how far a run has come through them. */
export class Stream {
  private offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  read(port: Port): void {
    scatter(this.advance(port), port.type, port.layout, port.memory);
  }

  write(port: Port): void {
    this.advance(port).set(gather(port.memory, port.type, port.layout));
  }

  /** Puts random values where `read` will look next. */
  invent({ type, layout, range }: Port, random: RandomData): void {
    this.bytes.set(bytesOf(random.fill(new type(layout.length), range)), this.offset);
  }

  private advance(port: Port): Uint8Array {
    return this.bytes.subarray(this.offset, (this.offset += frameBytes([port])));
  }
}

interface OpenStreams {
  readonly frames: number;
  readonly inputs: readonly Stream[];
  /** For each output that is to be verified. */
  readonly references: readonly (Uint8Array | undefined)[];
}

function loadNamed(load: Load, { flag, name }: FileFlag, alternative?: string): Uint8Array {
  return load(name ?? misuse(`${flag} is missing${alternative ? `; or ${alternative}` : ""}`));
}

/** A copy, and so aligned. */
function firstFrames({ name }: FileFlag, bytes: Uint8Array, frames: number, size: number): Uint8Array {
  if (bytes.length >= frames * size) return new Uint8Array(bytes.subarray(0, frames * size));
  const needed = `${frames * size} (${frames} x ${size} a frame)`;
  throw new XannError("INVALID_FILE", `${name} is too short: it has ${bytes.length} bytes, but must have ${needed}`);
}

/** Reads and measures every file, before the first frame runs. */
export function openStreams(job: Job, rig: Rig, load: Load): OpenStreams {
  const files = job.inputs.map(({ read }, index) => {
    const size = frameBytes(rig.inputs.filter(({ stream }) => stream === index));
    const alternative = job.frames === undefined ? undefined : "make up inputs with -write_file 1";
    return { read, size, bytes: job.isRandom || size === 0 ? undefined : loadNamed(load, read, alternative) };
  });
  const frames = job.frames ?? Math.max(1, Math.ceil(files[0].bytes!.length / files[0].size));
  const totalBytes = frames * frameBytes([...rig.inputs, ...rig.outputs]);
  if (totalBytes > MAX_DATA_BYTES) {
    throw new XannError("LIMIT_EXCEEDED", `the frames have ${totalBytes} bytes, but the limit is ${MAX_DATA_BYTES}`);
  }
  const inputs = files.map(
    ({ read, size, bytes }) =>
      new Stream(bytes ? firstFrames(read, bytes, frames, size) : new Uint8Array(frames * size)),
  );
  const references = job.outputs.map(({ reference }, index) => {
    if (!reference) return undefined;
    const bytes = loadNamed(load, reference, `run with ${reference.flag.replace(/\w+/, "verify")} 0`);
    return firstFrames(reference, bytes, frames, frameBytes([rig.outputs[index]]));
  });
  return { frames, inputs, references };
}
