// The dump folder, version 1. docs/command-line.md defines it; what it says there must stay readable.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { TensorData, TensorInfo } from "../../model/index.js";
import { bytesOf } from "../../runtime/arrays.js";
import { describe } from "../../runtime/errors.js";
import type { Rounding } from "../../runtime/options.js";
import { type FileContents, aboutFile, listFolder, readJson, writeFiles } from "../files.js";
import { formatByName } from "../formats/decode.js";
import { malformed } from "../formats/wording.js";

const FORMAT = "xann-dump";
const VERSION = 1;
const MANIFEST = "manifest.json";
const FILE_NAME = /^(op|tensor|input|output)?[_-]?(\d+)(?:-(\d+))?(?:[_.].*)?\.\w+$/i;

/** The value of one tensor during a run. */
export interface Snapshot extends TensorInfo {
  /** Its index in the model's file. */
  tensor: number;
  /** What wrote it; absent for an input. `output` counts that operator's outputs. */
  operator?: { index: number; type: string; output: number };
  /** Its places among the model's inputs and outputs. */
  modelInput?: number;
  modelOutput?: number;
  data: TensorData;
}

/** A file of a dump, and what its name says that it holds. */
export interface DumpFile {
  path: string;
  kind: "op" | "tensor" | "input" | "output";
  index: number;
  output: number;
}

export interface Manifest {
  modelSha256?: string;
  rounding?: Rounding;
  frame?: number;
  tensors?: { file: string }[];
}

export interface Dump {
  folder: string;
  manifest?: Manifest;
  files: DumpFile[];
  /** Names that say nothing about a tensor. */
  ignored: string[];
}

export function hashOf(modelBytes: Uint8Array): string {
  return createHash("sha256").update(modelBytes).digest("hex");
}

export function holds({ kind, index, output }: DumpFile, snapshot: Snapshot): boolean {
  if (kind === "op") return snapshot.operator?.index === index && snapshot.operator.output === output;
  return index === { tensor: snapshot.tensor, input: snapshot.modelInput, output: snapshot.modelOutput }[kind];
}

export function openDump(folder: string): Dump {
  const dump: Dump = { folder, files: [], ignored: [] };
  for (const name of listFolder(folder)) {
    const match = (formatByName(name) ?? /\.(txt|dat)$/i.test(name)) ? FILE_NAME.exec(name) : null;
    const path = join(folder, name);
    if (name === MANIFEST) dump.manifest = readManifest(path);
    else if (match) {
      const [, kind = "op", index, output = 0] = match;
      dump.files.push({
        path,
        kind: kind.toLowerCase() as DumpFile["kind"],
        index: Number(index),
        output: Number(output),
      });
    } else if (!name.startsWith(".")) dump.ignored.push(name);
  }
  return dump;
}

/** Undefined for another program's manifest. */
function readManifest(path: string): Manifest | undefined {
  const { format, version, ...manifest } = Object(readJson(path)) as Manifest & { format?: unknown; version?: unknown };
  if (format !== FORMAT) return undefined;
  return aboutFile(path, () => {
    if (version !== VERSION)
      malformed(`the dump has version ${describe(version)}, but this xann reads version ${VERSION}`);
    const { frame = 0, tensors = [] } = manifest;
    if (!Number.isInteger(frame) || frame < 0) malformed(`"frame" is ${describe(frame)}, but must be a whole number`);
    if (!Array.isArray(tensors)) malformed(`"tensors" is ${describe(tensors)}, but must be a list`);
    return manifest;
  });
}

/** The files of an earlier dump, which a new one replaces. Tensors that xann did not write are never overwritten. */
export function replaceableFiles(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const { manifest, files } = openDump(folder);
  const listed = new Set(manifest?.tensors?.map((entry) => join(folder, String(entry?.file))));
  const foreign = files.find(({ path }) => !listed.has(path))?.path;
  const inTheWay = foreign ?? (!manifest && existsSync(join(folder, MANIFEST)) ? join(folder, MANIFEST) : undefined);
  if (inTheWay)
    malformed(`${inTheWay} was not written by --dump, and would mix with the new files; choose another folder`);
  return files.map(({ path }) => path).filter((path) => listed.has(path));
}

/** Writes a dump, together with `otherFiles`: all of them or none. */
export function writeDump(
  folder: string,
  manifest: Manifest,
  snapshots: readonly Snapshot[],
  otherFiles: readonly FileContents[],
): void {
  const earlier = replaceableFiles(folder);
  const tensors = snapshots.map((snapshot) => {
    const { operator, tensor, name, type, shape, scale, zeroPoint } = snapshot;
    return {
      file: fileNameOf(snapshot),
      op: operator?.index,
      operator: operator?.type,
      tensor,
      name,
      type,
      shape,
      scale,
      zeroPoint,
    };
  });
  const files = snapshots.map(({ data }, index): FileContents => [join(folder, tensors[index].file), bytesOf(data)]);
  const text = `${JSON.stringify({ format: FORMAT, version: VERSION, ...manifest, tensors }, null, 2)}\n`;

  aboutFile(folder, () => mkdirSync(folder, { recursive: true }));
  writeFiles([...otherFiles, ...files, [join(folder, MANIFEST), text]]);
  const written = new Set(files.map(([path]) => path));
  for (const stale of earlier.filter((path) => !written.has(path))) aboutFile(stale, () => rmSync(stale));
}

function fileNameOf({ operator, modelInput }: Snapshot): string {
  if (!operator) return `input${modelInput}.bin`;
  const number = `${String(operator.index).padStart(3, "0")}${operator.output > 0 ? `-${operator.output}` : ""}`;
  return `op${number}_${operator.type.replace(/\W/g, "_").slice(0, 40)}.bin`;
}
