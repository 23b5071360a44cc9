import type { TensorData } from "../../model/index.js";
import { aboutFile, readBytes } from "../files.js";
import { fitData } from "../fit/index.js";
import { type Target, formatTensor, unfit } from "../fit/reading.js";
import { ARRAY_TYPES, type Numbers, countWhere, rangeOfType } from "../formats/data.js";
import { decodeData } from "../formats/decode.js";
import { counted } from "../formats/wording.js";
import { decodePng } from "../png.js";
import type { Snapshot } from "./folder.js";

/** A dump's file, in the type of the tensor that it is compared with. */
export function readDumpedTensor(path: string, snapshot: Snapshot): TensorData {
  return aboutFile(path, () => {
    const bytes = readBytes(path);
    const { length, byteLength } = snapshot.data;
    if (length === 0 && bytes.length === 0) return snapshot.data;
    const data = decodeData({ name: path, bytes }, snapshot, { decodePng });
    if (data.kind === "sound" || data.kind === "picture") unfit("a dump holds numbers, not sound or pictures");
    const [found, expected, unit] =
      data.kind === "bytes" ? [data.bytes.length, byteLength, "byte"] : [data.values.length, length, "value"];
    if (found !== expected)
      unfit(`there are ${counted(found, unit)}, but the tensor (${formatTensor(snapshot)}) has ${expected}`);
    const values = data.kind === "numbers" && hasFractions(data) ? "real" : "quantized";
    return fitData(data, targetOf(snapshot), { values }).values;
  });
}

function hasFractions({ values }: Numbers): boolean {
  return countWhere(values, (value) => !Number.isInteger(value)) > 0;
}

/** Another runtime may have dequantized its tensors. Such values lie next to a step, so any rounding finds it. */
function targetOf(tensor: Snapshot): Target {
  return {
    tensor,
    quantize(real) {
      const stored = new ARRAY_TYPES[tensor.type](real.length);
      const [lowest, highest] = rangeOfType(tensor.type);
      real.forEach((value, index) => {
        const step = Math.round(value / tensor.scale) + tensor.zeroPoint;
        stored[index] =
          step >= lowest && step <= highest
            ? step
            : unfit(`value ${index + 1}, ${value}, is outside the tensor's range`);
      });
      return stored;
    },
  };
}
