// What `xann tile` reads: a network and a machine, each by name or from a file.

import { existsSync } from "node:fs";
import { basename } from "node:path";
import { BUILT_IN_NPUS, networkOfFile, npuOfFile, type Npu } from "../../npu/files.js";
import type { Layer } from "../../npu/layer.js";
import { NETWORKS, type NetworkName } from "../../npu/networks/index.js";
import { TABLE_II } from "../../npu/report/sources.js";
import { XannError } from "../../runtime/errors.js";
import { aboutFile, readBytes, readJson } from "../files.js";
import { decodeModel } from "../formats/decode.js";
import { decodeText, parseJson } from "../formats/text.js";

export type Workload = { readonly name: string } & (
  | { readonly kind: "model"; readonly path: string; readonly bytes: Uint8Array }
  | { readonly kind: "table"; readonly layers: readonly Layer[]; readonly published?: readonly number[] }
);

export function readWorkload(source: string): Workload {
  if (Object.hasOwn(NETWORKS, source)) {
    const name = source as NetworkName;
    return { kind: "table", name, layers: NETWORKS[name], published: TABLE_II[name] };
  }
  checkExists(source, "networks", Object.keys(NETWORKS));
  const name = basename(source);
  return aboutFile(source, (): Workload => {
    const bytes = readBytes(source);
    if (isJson(source, bytes)) return { kind: "table", ...networkOfFile(parseJson(decodeText(bytes)), name) };
    return { kind: "model", name, path: source, bytes: decodeModel({ name: source, bytes }) };
  });
}

export function readNpu(source: string): Npu {
  if (source === "nmp" || source === "window") return BUILT_IN_NPUS[source];
  checkExists(source, "machines", Object.keys(BUILT_IN_NPUS));
  return aboutFile(source, () => npuOfFile(readJson(source), basename(source)));
}

function checkExists(source: string, kind: string, names: readonly string[]): void {
  if (source === "-" || existsSync(source)) return;
  throw new XannError("INVALID_FILE", `${source}: no such file; the built-in ${kind} are ${names.join(", ")}`);
}

/** By its name, or by an opening bracket in any encoding. A model starts with an offset that may look like one. */
function isJson(path: string, bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 256));
  if (start.startsWith("TFL3", 4)) return false;
  return /\.json$/i.test(path) || /^[\s\0\xef\xbb\xbf\xfe\xff]*[[{]/.test(start);
}
