// The model panel: it takes files, gives each job to a worker, and shows what comes back.
import type { ModelSummary } from "../../src/model/inspect.js";
import type { Job, Message } from "../analysis/messages.js";
import { byId, element, note, type Child } from "../dom.js";
import { withDropped, type Choice } from "./choice.js";
import { exampleFiles } from "./example.js";
import { optionFields, readOptions } from "./options.js";
import { fileSlots } from "./slots.js";
import { npuView, operatorsView, outputsView, overviewView } from "./views.js";

const PARTS = ["overview", "outputs", "operators", "npu"] as const;

const form = byId<HTMLFormElement>("reading");
const frameField = byId<HTMLInputElement>("frame");

let choice: Choice;
let summary: ModelSummary | undefined;
let worker: Worker | undefined;

function show(part: (typeof PARTS)[number], children: Child[]): void {
  byId(part).replaceChildren(...children);
}

function showProblem(problem: string): void {
  byId("model-problem").replaceChildren(...problem.split("\n").map((line) => element("div", {}, line)));
  if (/ --[a-z]/.test(problem)) byId<HTMLDetailsElement>("options").open = true;
}

/** Without a text, the work is over. */
function showProgress(text = ""): void {
  byId("progress").textContent = text;
  byId("stop").hidden = !text;
  byId("results").ariaBusy = String(Boolean(text));
  if (!text) worker?.terminate();
}

function showSlots(): void {
  const focused = document.activeElement?.id;
  byId("slots").replaceChildren(...fileSlots(choice, summary?.inputs ?? [], choose));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

function receive({ stage, result, problem }: Message): void {
  if (stage === "summary") {
    summary = result;
    showSlots();
    if (!result) return fail(problem);
    show("overview", overviewView(result));
    show("operators", operatorsView(result));
    showProgress("Running it in both roundings…");
  } else if (stage === "run") {
    if (result) {
      show("overview", overviewView(summary!, result));
      show("outputs", outputsView(result));
      show("operators", operatorsView(summary!, result));
      frameField.max = String(result.frameCount - 1);
      frameField.parentElement!.hidden = result.frameCount === 1;
    } else showProblem(problem);
    if (summary!.unsupported.length > 0) showProgress();
    else showProgress("Planning it for the NPU…");
  } else {
    show("npu", result ? npuView(result) : [note(`There is no plan: ${problem}.`)]);
    showProgress();
  }
}

function fail(problem: string): void {
  showProblem(problem);
  showProgress();
}

function analyse(): void {
  worker?.terminate();
  for (const part of PARTS) show(part, []);
  byId("model-problem").replaceChildren();
  if (!form.checkValidity()) byId<HTMLDetailsElement>("options").open = true;
  if (!form.reportValidity()) return showProgress();
  showProgress("Reading the model…");
  worker = new Worker("worker.js", { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Message>) => receive(data);
  worker.onerror = ({ message }) =>
    fail(`The worker failed: ${message ?? "is the playground's server still running?"}`);
  worker.postMessage({ ...choice, options: readOptions(form), frame: Number(frameField.value) } satisfies Job);
}

function choose(next: Choice): void {
  if (next.model !== choice?.model) {
    summary = undefined;
    form.reset();
  }
  if (next.inputs !== choice?.inputs) {
    frameField.value = "0";
    frameField.parentElement!.hidden = true;
  }
  choice = next;
  showSlots();
  analyse();
}

/** Anywhere on the page, since a browser would leave it for a file that misses the target. */
function acceptDrops(): void {
  const panel = byId("model");
  addEventListener("dragover", (event) => {
    event.preventDefault();
    panel.classList.add("dropping");
  });
  addEventListener("dragleave", () => panel.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    panel.classList.remove("dropping");
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    panel.scrollIntoView();
    withDropped(choice, files).then(choose, (error: Error) => showProblem(error.message));
  });
}

export function startModelPanel(): void {
  byId("option-fields").append(...optionFields());
  form.onchange = analyse;
  form.onsubmit = (event) => event.preventDefault();
  byId("stop").onclick = () => fail("Stopped.");
  byId("example").onclick = () => choose(exampleFiles());
  acceptDrops();
  choose(exampleFiles());
}
