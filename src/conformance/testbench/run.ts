// Takes a job's frames through its rig.
import type { NN } from "../../nn.js";
import { bytesOf, type TypedArray } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { compareArrays, describeDifference, type Difference } from "../compare.js";
import { RandomData } from "../random.js";
import { misuse } from "./flags.js";
import { Rig, type Port } from "./rig.js";
import type { FileFlag, Job } from "./testbench.js";

export const MAX_DATA_BYTES = 2 ** 30;

/** What a run needs from the machine. */
export interface Host {
  read(name: string): Uint8Array;
  /** Throws if the file cannot be written, or has been read. */
  checkWritable(name: string): void;
  /** Writes all of them or none. */
  write(files: readonly (readonly [name: string, contents: Uint8Array])[]): void;
  milliseconds(): number;
}

export interface RunResult {
  readonly passed: boolean;
  readonly kernels: readonly string[];
  readonly frames: number;
  /** Whether the output was compared with a reference. */
  readonly verified: boolean;
  /** Of the fastest frame, in the kernels alone. */
  readonly microseconds: number;
  readonly message?: string;
  /** Its index counts through the whole file. */
  readonly difference?: Difference;
}

function frameBytes(ports: readonly Port[]): number {
  return ports.reduce((sum, { type, layout }) => sum + layout.length * type.BYTES_PER_ELEMENT, 0);
}

/** The frames of one file, and how far a run has come through them. */
class Stream {
  private offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  read({ type, layout, memory }: Port): void {
    const values = new type(layout.length);
    bytesOf(values).set(this.advance(values));
    for (let i = 0; i < values.length; i++) memory[layout.at(i)] = values[i];
  }

  write({ type, layout, memory }: Port): void {
    const values = new type(layout.length);
    for (let i = 0; i < values.length; i++) values[i] = memory[layout.at(i)];
    this.advance(values).set(bytesOf(values));
  }

  /** Puts random values where `read` will look next. */
  invent({ type, layout, range }: Port, random: RandomData): void {
    this.bytes.set(bytesOf(random.fill(new type(layout.length), range)), this.offset);
  }

  private advance(values: TypedArray): Uint8Array {
    return this.bytes.subarray(this.offset, (this.offset += values.byteLength));
  }
}

function readNamed(host: Host, { flag, name }: FileFlag, otherwise: string): Uint8Array {
  return host.read(name ?? misuse(`${flag} is missing${otherwise}`));
}

/** A copy, since a file's bytes need not be aligned. */
function firstFrames(name: string | undefined, bytes: Uint8Array, frames: number, size: number): Uint8Array {
  if (bytes.length >= frames * size) return bytes.slice(0, frames * size);
  const needed = `${frames * size} (${frames} x ${size} a frame)`;
  throw new XannError("INVALID_FILE", `${name} is too short: it has ${bytes.length} bytes, but must have ${needed}`);
}

/** Reads and measures every file before the first frame runs. */
function openStreams(
  job: Job,
  rig: Rig,
  host: Host,
): { frames: number; inputs: Stream[]; references: (Uint8Array | undefined)[] } {
  const sizes = job.inputs.map((_, index) => frameBytes(rig.inputs.filter(({ stream }) => stream === index)));
  const otherwise = job.frames === undefined ? "" : "; or make up inputs with -write_file 1";
  const files = job.inputs.map(({ read }, i) =>
    job.isRandom || !sizes[i] ? undefined : readNamed(host, read, otherwise),
  );
  const frames = job.frames ?? Math.max(1, Math.ceil(files[0]!.length / sizes[0]));
  const totalBytes = frames * frameBytes([...rig.inputs, ...rig.outputs]);
  if (totalBytes > MAX_DATA_BYTES) {
    throw new XannError("LIMIT_EXCEEDED", `the frames have ${totalBytes} bytes, but the limit is ${MAX_DATA_BYTES}`);
  }
  const inputs = files.map(
    (bytes, i) =>
      new Stream(
        bytes ? firstFrames(job.inputs[i].read.name, bytes, frames, sizes[i]) : new Uint8Array(frames * sizes[i]),
      ),
  );
  const references = job.outputs.map(({ reference }, i) => {
    if (!reference) return undefined;
    const bytes = readNamed(host, reference, `; or run with ${reference.flag.match(/^-+/)}verify 0`);
    return firstFrames(reference.name, bytes, frames, frameBytes([rig.outputs[i]]));
  });
  return { frames, inputs, references };
}

/** The time of the steps that count, in milliseconds. */
function runSteps(rig: Rig, host: Host): number {
  let elapsed = 0;
  for (const { run, isTimed } of rig.steps) {
    const start = host.milliseconds();
    run();
    if (isTimed) elapsed += host.milliseconds() - start;
  }
  return elapsed;
}

function verify(
  name: string,
  { type, layout }: Port,
  got: Uint8Array,
  want: Uint8Array,
): Partial<RunResult> | undefined {
  const view = (bytes: Uint8Array): TypedArray => new type(bytes.buffer, 0, bytes.length / type.BYTES_PER_ELEMENT);
  const difference = compareArrays(view(got), view(want));
  if (!difference) return undefined;
  const inFrame = describeDifference(name, { ...difference, index: difference.index % layout.length });
  return { message: `frame ${Math.floor(difference.index / layout.length)}: ${inFrame}`, difference };
}

function runFrames(job: Job, rig: Rig, host: Host): RunResult {
  const { frames, inputs, references } = openStreams(job, rig, host);
  const outputs = rig.outputs.map((port) => new Stream(new Uint8Array(frames * frameBytes([port]))));
  const streams = [...inputs, ...outputs];
  const written = [...job.inputs, ...job.outputs].flatMap(({ write }, i) =>
    write !== undefined && streams[i].bytes.length > 0 ? [[write, streams[i].bytes] as const] : [],
  );
  for (const [name] of written) host.checkWritable(name);

  const random = new RandomData();
  let fastest = Infinity;
  for (let frame = 0; frame < frames; frame++) {
    for (const port of rig.inputs) {
      if (job.isRandom) inputs[port.stream].invent(port, random);
      inputs[port.stream].read(port);
    }
    // The accumulating kernel starts each frame from zeros.
    for (const { memory } of rig.outputs) bytesOf(memory).fill(0);
    fastest = Math.min(fastest, runSteps(rig, host));
    for (const port of rig.outputs) outputs[port.stream].write(port);
  }
  host.write(written);

  const mismatch = references
    .map((want, i) => want && verify(job.outputs[i].name, rig.outputs[i], outputs[i].bytes, want))
    .find(Boolean);
  return {
    passed: !mismatch,
    kernels: [...new Set(rig.steps.map(({ name }) => name))],
    frames,
    verified: references.some(Boolean),
    microseconds: 1000 * fastest,
    ...mismatch,
  };
}

/** A mismatch is a result. Flags that name no kernel, a file that is too short and a refused call throw. */
export function runJob(nn: NN, job: Job, host: Host): RunResult {
  const rig = new Rig(nn);
  try {
    job.wire(rig, host.read);
    return runFrames(job, rig, host);
  } finally {
    rig.release();
  }
}
