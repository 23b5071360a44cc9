import { XannError } from "../../runtime/errors.js";

const HEAD_BYTES = 512;

/** What people mistake for a model, known by its first bytes. */
/* eslint-disable no-control-regex */
const OTHER_FILES: readonly [head: RegExp, kind: string][] = [
  [/^$/, "empty"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer: fetch the model itself with `git lfs pull`"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|!--|html|head|body|\?xml)/i, "an HTML page: download the raw file instead"],
  [/^\x89HDF\r\n/, "a Keras (HDF5) model: convert it to .tflite first"],
  [/^PK\x03\x04.*(metadata\.json|config\.json|\.h5)/s, "a Keras archive: convert it to .tflite first"],
  [/^PK\x03\x04/, "a zip archive, such as a Keras or PyTorch model: unpack or convert it first"],
  [/^\x1f\x8b/, "compressed with gzip: unpack it first"],
  [/^\x08\x01\x12[\x80-\xff]/, "a TensorFlow SavedModel: convert it to .tflite first"],
  [/^\x08[\x01-\x1f][\x12\x1a\x22\x28\x32\x3a\x42]/, "an ONNX model: convert it to .tflite first"],
  [/^(\xef\xbb\xbf)?\s*[{[]/, "JSON, such as a TensorFlow.js model"],
  [/^\s*(\/[/*]|#\s*(include|if|pragma))|char\s+\w+\s*\[/, "C source: pass the bytes of its array, as `xann run` does"],
];
/* eslint-enable no-control-regex */

/** Refuses a file without the identifier of the format, and says what it is instead. */
export function checkFileKind(bytes: Uint8Array): void {
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  if (head.startsWith("TFL3", 4)) return;
  const kind = OTHER_FILES.find(([pattern]) => pattern.test(head))?.[1];
  const start = Array.from(bytes.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const found = kind ? `the file is ${kind}` : `the file's ${bytes.length} bytes begin with ${start}`;
  throw new XannError("INVALID_MODEL", `expected a .tflite model, with "TFL3" at byte 4, but ${found}`);
}
