// What --dump and --compare add to a run.
import { resolve } from "node:path";
import type { TensorInfo } from "../../model/index.js";
import { type NN, createNNSync } from "../../nn.js";
import type { Rounding } from "../../runtime/options.js";
import { type Comparison, compareDump } from "../dump/compare.js";
import { type Dump, hashOf, openDump, replaceableFiles, writeDump } from "../dump/folder.js";
import { type SnapshotRequest, takeSnapshots } from "../dump/snapshots.js";
import type { FileContents } from "../files.js";
import { counted } from "../formats/wording.js";
import type { Inputs } from "../inputs.js";
import { type Session, UsageError } from "../session.js";
import type { RunOptions } from "./options.js";

/** Checks the options that concern dumps, and opens the one to compare with. */
export function openComparedDump(options: RunOptions): Dump | undefined {
  const { dump, compare } = options;
  if (options.frame !== undefined && !dump && !compare) throw new UsageError("--frame goes with --dump or --compare");
  if (options.tolerance && !compare) throw new UsageError("--tolerance goes with --compare");
  if (dump && compare && resolve(dump) === resolve(compare))
    throw new UsageError("--dump and --compare need different folders");
  if (dump) replaceableFiles(dump);
  return compare ? openDump(compare) : undefined;
}

/** Without --input, a comparison runs on the dump's own inputs. */
export function withDumpInputs(
  options: RunOptions,
  dump: Dump | undefined,
  tensors: readonly TensorInfo[],
): RunOptions {
  if (options.input || !dump) return options;
  const paths = tensors.map(
    (_, input) => dump.files.find(({ kind, index }) => kind === "input" && index === input)?.path,
  );
  const missing = paths.indexOf(undefined);
  if (missing >= 0) throw new UsageError(`${dump.folder} has no input${missing}.bin, so give --input`);
  return { values: "quantized", ...options, input: paths.map((path, index) => `${index}=${path}`) };
}

export function snapshotRequest(bytes: Uint8Array, inputs: Inputs, options: RunOptions, dump?: Dump): SnapshotRequest {
  const frame = options.frame ?? (inputs.frameCount > 1 ? (dump?.manifest?.frame ?? 0) : 0);
  if (frame >= inputs.frameCount) {
    throw new UsageError(`there is no frame ${frame}: the input has ${counted(inputs.frameCount, "frame")}, from 0`);
  }
  return { bytes, options: { limits: options.limit }, inputs, frame, keepsState: !options.reset };
}

export function compareRun(
  nn: NN,
  request: SnapshotRequest,
  dump: Dump,
  options: RunOptions,
  session: Session,
): Comparison {
  const { modelSha256 = hashOf(request.bytes), frame = request.frame } = dump.manifest ?? {};
  if (modelSha256 !== hashOf(request.bytes)) session.note(`xann: ${dump.folder} was dumped from another model file`);
  if (frame !== request.frame) {
    session.note(
      `xann: ${dump.folder} is of frame ${frame}; a model with state needs the earlier frames as --input too`,
    );
  }
  const instanceFor = (rounding: Rounding): NN => (rounding === nn.rounding ? nn : createNNSync({ rounding }));
  return compareDump(
    dump,
    nn.rounding,
    (rounding) => takeSnapshots(instanceFor(rounding), request),
    options.tolerance?.[0] ?? 0,
  );
}

/** Returns what was written, in words. */
export function dumpRun(nn: NN, request: SnapshotRequest, folder: string, otherFiles: readonly FileContents[]): string {
  const snapshots = takeSnapshots(nn, request);
  writeDump(
    folder,
    { modelSha256: hashOf(request.bytes), rounding: nn.rounding, frame: request.frame },
    snapshots,
    otherFiles,
  );
  const which = request.inputs.frameCount > 1 ? ` of frame ${request.frame} (--frame picks another)` : "";
  return `${counted(snapshots.length, "tensor")}${which} to ${folder}`;
}
