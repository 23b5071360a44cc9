// Takes a job's frames through its rig.
import type { NN } from "../../nn.js";
import { bytesOf, type TypedArray } from "../../runtime/arrays.js";
import { RandomData } from "../../runtime/random.js";
import { compareArrays, describeDifference, type Difference } from "../compare.js";
import { Rig, type Port } from "./rig.js";
import { Stream, frameBytes, openStreams } from "./streams.js";
import type { Job } from "./testbench.js";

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
  const { frames, inputs, references } = openStreams(job, rig, host.read);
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
