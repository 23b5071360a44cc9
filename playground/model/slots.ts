// A file chooser for the model, for each of its inputs, and for labels.
import type { TensorInfo } from "xann/model";
import { formatTensor } from "../../src/cli/fit/reading.js";
import { element } from "../dom.js";
import type { Choice } from "./choice.js";

const MAX_INPUT_SLOTS = 32;

function slot(id: string, title: string, file: File | undefined, onChoose: (file: File) => void): HTMLElement {
  const input = element("input", { type: "file", id });
  input.onchange = () => input.files?.[0] && onChoose(input.files[0]);
  const name = element("b", {}, file?.name ?? "Choose a file");
  return element("label", { class: file ? "slot" : "slot empty" }, element("span", {}, title), name, input);
}

export function fileSlots(
  choice: Choice,
  tensors: readonly TensorInfo[],
  onChange: (choice: Choice) => void,
): HTMLElement[] {
  const inputs = tensors.map((_, index) => choice.inputs[index]);
  return [
    slot("model-file", "Model", choice.model, (model) => onChange({ model, inputs: [] })),
    ...tensors
      .slice(0, MAX_INPUT_SLOTS)
      .map((tensor, index) =>
        slot(`input-file-${index}`, `Input, ${formatTensor(tensor)}`, inputs[index], (file) =>
          onChange({ ...choice, inputs: inputs.with(index, file) }),
        ),
      ),
    slot("labels-file", "Labels", choice.labels, (labels) => onChange({ ...choice, labels })),
  ];
}
