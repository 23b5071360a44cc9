// Reading and writing users' files. Every failure becomes a XannError that names the file.
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { XannError } from "../runtime/errors.js";
import { LIMITS } from "./formats/data.js";
import { type TextOptions, decodeText, parseJson } from "./formats/text.js";
import { formatBytes } from "./formats/wording.js";

const MAX_FILE_BYTES = 2 ** 30;
export const MAX_TEXT_BYTES = LIMITS.textBytes;

const PIPE_CHUNK_BYTES = 2 ** 16;
const PIPE_RETRY_MILLISECONDS = 5;

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "this is a folder, not a file",
  ENOTDIR: "a folder was expected, but a file has that name",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
};

/** Does `work`, and puts `path` in front of any XannError or error of the file system. */
export function aboutFile<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof XannError) {
      throw error.message.startsWith(`${path}: `) ? error : new XannError(error.code, `${path}: ${error.message}`);
    }
    const { syscall, code = "", message } = error as NodeJS.ErrnoException;
    throw syscall ? new XannError("INVALID_FILE", `${path}: ${SYSTEM_ERRORS[code] ?? message}`) : error;
  }
}

/** The bytes of a file or a pipe; "-" is the standard input. */
export function readBytes(path: string, maxBytes: number = MAX_FILE_BYTES): Uint8Array {
  const checkSize = (size: number): void => {
    if (size > maxBytes) throw new XannError("LIMIT_EXCEEDED", `larger than the limit of ${formatBytes(maxBytes)}`);
  };
  return aboutFile(path, () => {
    const descriptor = path === "-" ? 0 : fs.openSync(path, "r");
    try {
      const status = fs.fstatSync(descriptor);
      checkSize(status.size);
      const buffer = status.isFile() ? fs.readFileSync(descriptor) : readStream(descriptor, checkSize);
      return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
    } finally {
      if (path !== "-") fs.closeSync(descriptor);
    }
  });
}

function readStream(descriptor: number, checkSize: (size: number) => void): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.alloc(PIPE_CHUNK_BYTES);
  for (let size = 0, count; (count = readWhenReady(descriptor, chunk)) > 0;) {
    checkSize((size += count));
    chunks.push(Buffer.from(chunk.subarray(0, count)));
  }
  return Buffer.concat(chunks);
}

/** Another process may have made a pipe that it shares with us non-blocking. */
function readWhenReady(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PIPE_RETRY_MILLISECONDS);
    }
  }
}

export function readText(path: string, options?: TextOptions): string {
  return aboutFile(path, () => decodeText(readBytes(path, MAX_TEXT_BYTES), options));
}

export function readJson(path: string): unknown {
  return aboutFile(path, () => parseJson(readText(path)));
}

/** The names in a folder, sorted. */
export function listFolder(path: string): string[] {
  return aboutFile(path, () => fs.readdirSync(path).sort());
}

/** Refuses, before the work starts, a path that `writeFiles` could not write or that is one of the files being read. */
export function checkWritable(path: string, sources: readonly string[] = []): void {
  aboutFile(path, () => {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new XannError("INVALID_FILE", SYSTEM_ERRORS.EISDIR);
    if (!existing && !fs.existsSync(dirname(path))) throw new XannError("INVALID_FILE", "its folder does not exist");
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
    const isSame = (source: string): boolean =>
      fs.existsSync(source) && fs.realpathSync(source) === fs.realpathSync(path);
    if (existing?.isFile() && sources.some(isSame)) {
      throw new XannError("INVALID_FILE", "this file is also being read; give the output another name");
    }
  });
}

export type FileContents = readonly [path: string, contents: string | Uint8Array];

/** Writes each file beside its place, and moves them in only when all are whole. */
export function writeFiles(files: readonly FileContents[]): void {
  const staged: { path: string; temporary: string; target: string }[] = [];
  try {
    for (const [path, contents] of files) {
      checkWritable(path);
      aboutFile(path, () => {
        const existing = fs.statSync(path, { throwIfNoEntry: false });
        // A pipe or a device cannot be replaced.
        if (existing && !existing.isFile()) return fs.writeFileSync(path, contents);
        const target = existing ? fs.realpathSync(path) : path;
        const temporary = join(
          dirname(target),
          `.${basename(target).slice(0, 50)}.${process.pid}.${staged.length}.tmp`,
        );
        staged.push({ path, temporary, target });
        fs.writeFileSync(temporary, contents, { mode: existing?.mode });
      });
    }
    for (const { path, temporary, target } of staged) aboutFile(path, () => fs.renameSync(temporary, target));
  } finally {
    for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
  }
}
