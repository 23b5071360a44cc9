import type { Command } from "commander";
import type { ModelLimits } from "../model/index.js";
import { type ModelSummary, type OperatorSummary, type TensorSummary, inspectModel } from "../model/inspect.js";
import { createNN } from "../nn.js";
import { printable } from "../runtime/errors.js";
import { aboutFile } from "./files.js";
import { realRangeOf } from "./fit/numbers.js";
import { formatTensor, isQuantized } from "./fit/reading.js";
import { counted, formatBytes, formatCount, formatReal, formatShape } from "./formats/wording.js";
import { MODEL_ARGUMENT, limitOption, readModelBytes } from "./model-file.js";
import type { Session } from "./session.js";
import { type Cell, formatTable } from "./table.js";

/** `--json` has all the digits. */
const SCALE_DIGITS = 6;
const INPUTS_SHOWN = 3;

export function addInspectCommand(program: Command, session: Session): void {
  program
    .command("inspect")
    .description("list a model's operators, shapes, quantization, MACs and memory")
    .argument(...MODEL_ARGUMENT)
    .addOption(limitOption())
    .action(async (path: string, { limit }: { limit?: Partial<ModelLimits> }) => {
      const bytes = readModelBytes(path);
      const nn = await createNN();
      const summary = aboutFile(path, () => inspectModel(nn, bytes, { limits: limit }));
      session.failed = summary.unsupported.length > 0;
      session.report({ model: path, ...summary }, () => [
        `${printable(path)}: ${counted(summary.operators.length, "operator")}, ${counted(summary.macs, "MAC")} a run`,
        "",
        ...interfaceLines(summary),
        "",
        ...operatorLines(summary.operators),
        "",
        ...verdictLines(summary),
      ]);
    });
}

function interfaceLines({ inputs, outputs }: ModelSummary): string[] {
  const rowsOf = (role: string, tensors: readonly TensorSummary[]): Cell[][] =>
    tensors.map((tensor, index) => {
      const range = isQuantized(tensor) ? realRangeOf(tensor).map(formatReal).join(" to ") : "-";
      return [`${role} ${index}`, formatTensor(tensor), ...quantizationCells(tensor), range, tensor.name];
    });
  return formatTable(
    ["", "tensor", "scale", "zero point", "real range", "name"],
    [...rowsOf("input", inputs), ...rowsOf("output", outputs)],
  );
}

function operatorLines(operators: readonly OperatorSummary[]): string[] {
  const rows = operators.flatMap(({ op, type, inputs, outputs, macs, unsupported }) => {
    const [first = [], ...others] = outputs.map((tensor) => [formatTensor(tensor), ...quantizationCells(tensor)]);
    const shapes = inputs.flatMap((tensor) => (tensor ? [formatShape(tensor.shape)] : []));
    const shown = shapes.slice(0, INPUTS_SHOWN).join(", ") + (shapes.length > INPUTS_SHOWN ? ", ..." : "");
    const row = [op, unsupported === null ? type : `${type} (!)`, shown, macs > 0 ? formatCount(macs) : "-", ...first];
    return [row, ...others.map((cells) => ["", "", "", "", ...cells])];
  });
  return formatTable(["op", "operator", "inputs", "MACs", "output", "scale", "zero point"], rows);
}

function quantizationCells({ scale, zeroPoint }: TensorSummary): Cell[] {
  return scale > 0 ? [Number(scale.toPrecision(SCALE_DIGITS)), zeroPoint] : ["-", "-"];
}

function verdictLines({ unsupported, fileBytes, constantBytes, arenaBytes, heapBytes }: ModelSummary): string[] {
  const file = `File: ${formatBytes(fileBytes)}, of which constants are ${formatBytes(constantBytes)}.`;
  if (unsupported.length > 0)
    return [file, "This model cannot run. Unsupported (!):", ...unsupported.map((line) => `  ${printable(line)}`)];
  const memory = `Memory when loaded: ${formatBytes(heapBytes)}, of which intermediate tensors share ${formatBytes(arenaBytes)}.`;
  return [file, memory, "Every operator is supported."];
}
