import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { conform, describeFailure, isVectorFile, type GoldenFiles, type Report } from "../conformance/conform.js";
import { createNN } from "../nn.js";
import type { Rounding } from "../runtime/options.js";
import { aboutFile, listFolder, readBytes, MAX_TEXT_BYTES } from "./files.js";
import { decodeText, parseJson } from "./formats/text.js";
import { counted, formatCount } from "./formats/wording.js";
import { roundingOption } from "./options.js";
import type { Session } from "./session.js";

interface ConformOptions {
  rounding?: Rounding;
  strict?: boolean;
}

/** The nearest golden/ above this file, which is at one depth in the source and at another in the package. */
function packagedVectors(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, "golden");
}

/** Hidden files are passed over: macOS leaves a "._" twin beside each file that it copies. */
function listFiles(root: string, folder: string = "", visited: Set<string> = new Set()): string[] {
  const realPath = realpathSync(join(root, folder));
  if (visited.has(realPath)) return [];
  visited.add(realPath);
  return listFolder(join(root, folder))
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .flatMap((name) =>
      statSync(join(root, folder, name), { throwIfNoEntry: false })?.isDirectory()
        ? listFiles(root, `${folder}${name}/`, visited)
        : [folder + name],
    );
}

/** The vector files in and below a folder, or one such file. */
export function goldenFolder(path: string): GoldenFiles {
  const isFolder = aboutFile(path, () => statSync(path).isDirectory());
  const root = isFolder ? path : dirname(path);
  const text = (name: string): string => decodeText(readBytes(join(root, name), MAX_TEXT_BYTES));
  return {
    names: (isFolder ? aboutFile(path, () => listFiles(path)) : [basename(path)]).filter(isVectorFile),
    text,
    json: (name) => parseJson(text(name)),
    bytes: (name) => readBytes(join(root, name)),
  };
}

function summarize({ files, passed, failed, skipped }: Report, roundings: readonly Rounding[]): string {
  const counts = [`${formatCount(passed)} passed`, `${formatCount(failed)} failed`];
  if (skipped > 0) counts.push(`${formatCount(skipped)} skipped`);
  return `${counts.join(", ")} in ${counted(files, "file")} (${roundings.join(" and ")} rounding)`;
}

async function runVectors(session: Session, path: string, { rounding, strict }: ConformOptions): Promise<void> {
  const files = goldenFolder(path);
  const roundings: Rounding[] = rounding ? [rounding] : ["double", "single"];
  const instances = await Promise.all(roundings.map((mode) => createNN({ rounding: mode, strict })));
  const progress = session.progress(files.names.length, "files");
  const report = await conform(files, instances, progress.advance)
    .catch((error: unknown) =>
      aboutFile(path, () => {
        throw error;
      }),
    )
    .finally(progress.stop);
  session.failed = report.failed > 0;
  session.report({ ...report, roundings, simd: instances[0].simd }, () => [
    ...report.failures.map((failure) => `FAIL ${describeFailure(failure).replaceAll("\n", " ")}`),
    summarize(report, roundings),
  ]);
}

export function addConformCommand(program: Command, session: Session): void {
  program
    .command("conform")
    .description("check kernels and models against golden vectors")
    .argument("[dir]", "a folder of .jsonl and .golden.json files, or one such file (default: the package's own)")
    .addOption(roundingOption().default(undefined, "both"))
    .option("--strict", "also refuse the calls that only the DSP refuses")
    .action((path: string | undefined, options: ConformOptions) =>
      runVectors(session, path ?? packagedVectors(), options),
    );
}
