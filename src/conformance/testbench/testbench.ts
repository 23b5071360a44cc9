import { choice, count, misuse, parseFlags, path, toggle, type Flag, type Flags, type Settings } from "./flags.js";
import type { Rig } from "./rig.js";

/** A file name, with the flag that gives it. */
export interface FileFlag {
  readonly flag: string;
  readonly name: string | undefined;
}

/** Gives the bytes of a file that is not read frame by frame. */
export type Load = (name: string) => Uint8Array;

/** What a command line asks for. */
export interface Job {
  /** Undefined for as many as the input holds. */
  readonly frames: number | undefined;
  /** Whether the inputs are made up, and not read. */
  readonly isRandom: boolean;
  /** By stream. */
  readonly inputs: readonly { readonly read: FileFlag; readonly write?: string }[];
  /** By stream. Where there is a `reference`, it must name a file. */
  readonly outputs: readonly { readonly name: string; readonly reference?: FileFlag; readonly write?: string }[];
  wire(rig: Rig, load: Load): void;
}

export interface Testbench {
  readonly about: string;
  readonly flags: Flags;
  /** What goes in front of its flags in the help. Either form is accepted. */
  readonly dashes: "-" | "--";
  /** Throws for a command line that is malformed. */
  parse(words: readonly string[]): Job;
}

export const VERIFY_FLAG = choice<number | undefined>(
  undefined,
  [0, 1],
  "1: compare with the reference, bit for bit; by default 1, unless the run only writes its output",
);

const FRAME_FLAGS = {
  frames: count(2, "how many times the kernel runs, each time on new data"),
  write_file: toggle(0, "1: make up the inputs, and verify nothing"),
  verify: VERIFY_FLAG,
  read_ref_file_name: path("expected output"),
  write_out_file_name: path("where the output is written"),
};

/** A testbench that runs for a number of frames, on one input file for each of `streams`. */
export function frameTestbench<F extends Flags>(
  about: string,
  ownFlags: F,
  wire: (rig: Rig, settings: Settings<F>) => void,
  streams: readonly string[] = ["inp"],
): Testbench {
  const fileFlags: Record<string, Flag<string | undefined>> = {};
  for (const stream of streams) {
    fileFlags[`read_${stream}_file_name`] = path("inputs to read");
    fileFlags[`write_${stream}_file_name`] = path("where the inputs are written");
  }
  const flags = { ...ownFlags, ...FRAME_FLAGS, ...fileFlags };
  const parse = (words: readonly string[]): Job => {
    const settings = parseFlags<Flags>(flags, words);
    const { frames, write_file, verify, read_ref_file_name, write_out_file_name } = settings as Settings<
      typeof FRAME_FLAGS
    >;
    const file = (flag: string): FileFlag => ({ flag: `-${flag}`, name: settings[flag] as string | undefined });
    const verifies = verify ?? (read_ref_file_name || !write_out_file_name);
    const reference = verifies && !write_file ? file("read_ref_file_name") : undefined;
    return {
      frames,
      isRandom: write_file === 1,
      inputs: streams.map((stream) => ({
        read: file(`read_${stream}_file_name`),
        write: file(`write_${stream}_file_name`).name,
      })),
      outputs: [{ name: "output", reference, write: write_out_file_name }],
      wire: (rig) => wire(rig, settings as Settings<F>),
    };
  };
  return { about, flags, dashes: "-", parse };
}

/** The first `length` values of a list flag, or all if no flag gives their number. */
export function takeList(flag: string, values: number[] | undefined, length?: number, lowest: number = 0): number[] {
  if (length === 0) return [];
  if (!values) misuse(`this kernel needs -${flag}`);
  if (values.length < (length ?? 0)) misuse(`-${flag} has ${values.length} values, but must have ${length}`);
  const taken = values.slice(0, length);
  if (taken.some((value) => value < lowest)) misuse(`-${flag} must have no value below ${lowest}`);
  return taken;
}

export function takeShape(flag: string, values: number[] | undefined, length?: number): number[] {
  return takeList(flag, values, length, 1);
}
