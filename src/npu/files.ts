// The two stored formats: hardware files and layer tables. A later version may add fields, but never change one.

import { XannError, describe } from "../runtime/errors.js";
import { anything, checkFields, isRecord, oneOf, optional, text, type Rules } from "./fields.js";
import { HARDWARE_RULES, NMP, checkHardware, type Hardware } from "./hardware.js";
import { checkLayers, type Layer } from "./layer.js";
import { WINDOW, WINDOW_RULES, checkWindowHardware, type WindowHardware } from "./window/hardware.js";

const VERSION = 1;
const HEADER_RULES = { version: optional(oneOf(VERSION)), name: optional(text), description: optional(text) };

export type Npu = {
  readonly name: string;
  /** The fields whose values are those of the built-in machine because nothing set them. */
  readonly inherited: readonly string[];
} & (
  | { readonly machine: "tiled"; readonly hardware: Hardware }
  | { readonly machine: "window"; readonly hardware: WindowHardware }
);

export const BUILT_IN_NPUS: Readonly<Record<"nmp" | "window", Npu>> = {
  nmp: { name: "nmp", machine: "tiled", hardware: NMP, inherited: Object.keys(NMP) },
  window: { name: "window", machine: "window", hardware: WINDOW, inherited: Object.keys(WINDOW) },
};

export function rulesOf({ machine }: Npu): Rules {
  return machine === "window" ? WINDOW_RULES : HARDWARE_RULES;
}

/** `npu` with some fields changed. */
export function withFields(npu: Npu, fields: Readonly<Record<string, unknown>>): Npu {
  const hardware: unknown = { ...npu.hardware, ...fields };
  const inherited = npu.inherited.filter((field) => !Object.hasOwn(fields, field));
  if (npu.machine === "window") {
    checkWindowHardware(hardware);
    return { ...npu, hardware, inherited };
  }
  checkHardware(hardware);
  return { ...npu, hardware, inherited };
}

/** Reads the parsed contents of a hardware file. */
export function npuOfFile(contents: unknown, defaultName: string): Npu {
  return asFile(contents, () => {
    if (!isRecord(contents))
      throw new XannError("INVALID_FILE", `expected an object of fields, not ${describe(contents)}`);
    const { version, name = defaultName, description, machine, ...fields } = contents;
    const rules = { ...HEADER_RULES, machine: optional(oneOf("tiled", "window")) };
    checkFields("the hardware", { version, name, description, machine }, rules);
    // Only the window machine has a depth.
    const isWindow = machine === "window" || (machine === undefined && "depth" in fields);
    return withFields({ ...BUILT_IN_NPUS[isWindow ? "window" : "nmp"], name: name as string }, fields);
  });
}

/** Reads the parsed contents of a layer table: an object with `layers`, or just that array. */
export function networkOfFile(contents: unknown, defaultName: string): { name: string; layers: readonly Layer[] } {
  return asFile(contents, () => {
    const table = Array.isArray(contents) ? { layers: contents } : contents;
    checkFields("the layer table", table, { ...HEADER_RULES, layers: anything });
    const { name = defaultName, layers } = table as { name?: string; layers: unknown };
    checkLayers(layers);
    if (layers.length === 0) throw new XannError("INVALID_FILE", "the layer table has no layers");
    return { name, layers };
  });
}

/** The version comes first: in a newer file, an unknown field is no misspelling. */
function asFile<Result>(contents: unknown, read: () => Result): Result {
  if (isRecord(contents) && typeof contents.version === "number" && contents.version > VERSION) {
    throw new XannError(
      "INVALID_FILE",
      `its version is ${contents.version}, but this xann reads up to ${VERSION}; update xann`,
    );
  }
  try {
    return read();
  } catch (error) {
    throw error instanceof XannError && error.code === "INVALID_ARGUMENT"
      ? new XannError("INVALID_FILE", error.message)
      : error;
  }
}
