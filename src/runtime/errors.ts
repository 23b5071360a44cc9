/** What went wrong, for programs. The message says it for people. */
export type XannErrorCode =
  /** An argument, option or input breaks a documented rule. */
  | "INVALID_ARGUMENT"
  /** The bytes are not a well-formed `.tflite` model. */
  | "INVALID_MODEL"
  /** A data, vector, hardware or parameter file is malformed. */
  | "INVALID_FILE"
  /** A model is well formed, but uses operators, types or options that are not implemented. */
  | "UNSUPPORTED_MODEL"
  /** The JavaScript engine or the page's policy lacks something that is needed. */
  | "UNSUPPORTED_ENGINE"
  /** The work is beyond a stated limit, and was not started. */
  | "LIMIT_EXCEEDED"
  /** The heap cannot hold what was asked for. */
  | "OUT_OF_MEMORY"
  /** The model has been disposed of. */
  | "DISPOSED"
  /** A worker thread stopped answering. */
  | "WORKER_FAILED"
  /** No tiling of a layer fits the NPU's buffers. */
  | "NO_PLAN";

/** Every error that this library throws on purpose. */
export class XannError extends Error {
  override readonly name = "XannError";

  constructor(
    readonly code: XannErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Text from a file, made safe for a terminal: control and direction characters become U+FFFD. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** A short description of any value, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return printable(JSON.stringify(value.slice(0, 60)));
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value) && value.length <= 16 && value.every((item) => typeof item === "number")) {
    return `[${value.join(", ")}]`;
  }
  const kind = withArticle(Object.prototype.toString.call(value).slice(8, -1));
  return "length" in value && typeof value.length === "number" ? `${kind} of length ${value.length}` : kind;
}

export function withArticle(typeName: string): string {
  return `${/^[AEIO]/.test(typeName) ? "an" : "a"} ${typeName}`;
}

/** Throws "`name` is `value`, but must `rule`". */
export function refuse(name: string, value: unknown, rule: string): never {
  throw new XannError("INVALID_ARGUMENT", `${name} is ${describe(value)}, but must ${rule}`);
}
