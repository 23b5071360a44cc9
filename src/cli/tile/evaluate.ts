// Plans one workload for a machine and, if asked, executes the plan and holds it against the untiled result.

import { elementCount } from "../../kernels/shape.js";
import { loadModel, type ModelLimits, type TensorData } from "../../model/index.js";
import { arrayTypeNamed } from "../../model/tensor.js";
import type { NN } from "../../nn.js";
import type { Npu } from "../../npu/files.js";
import type { Hardware } from "../../npu/hardware.js";
import type { Layer } from "../../npu/layer.js";
import { TiledMachine, type Counted } from "../../npu/machine/machine.js";
import { surveyModel, withOffloadedModel, type HostOperator, type Machine } from "../../npu/machine/offload.js";
import { tryLayers, withExactSums } from "../../npu/machine/trial.js";
import { planNetwork } from "../../npu/tso/plan.js";
import type { Plan, PlanOptions } from "../../npu/tso/types.js";
import { COUNTERS, type WindowCounts } from "../../npu/window/counts.js";
import { WindowMachine } from "../../npu/window/machine.js";
import { fitsWindow, planWindow, type WindowPlan } from "../../npu/window/plan.js";
import { bytesOf } from "../../runtime/arrays.js";
import { RandomData } from "../../runtime/random.js";
import { runtimeOf } from "../../runtime/runtime.js";
import { aboutFile } from "../files.js";
import { readInputs, type InputOptions } from "../inputs.js";
import type { Progress, Session } from "../session.js";
import type { Workload } from "./sources.js";

interface Settings {
  readonly planOptions: PlanOptions;
  readonly execute: boolean;
  readonly inputOptions: InputOptions;
  readonly limits?: Partial<ModelLimits>;
}

export interface Execution {
  readonly counted: Counted | WindowCounts;
  readonly outputsMatch: boolean;
  readonly countsMatch: boolean;
  /** A sentence for each mismatch. */
  readonly problems: readonly string[];
}

export type Outcome = {
  readonly workload: Workload;
  readonly npu: Npu;
  readonly options: PlanOptions;
  /** Those that the machine takes. */
  readonly layers: readonly Layer[];
  /** In a layer table, `type` is the layer's name. */
  readonly host: readonly HostOperator[];
  readonly execution?: Execution;
} & (
  | { readonly machine: "tiled"; readonly hardware: Hardware; readonly plan: Plan }
  | { readonly machine: "window"; readonly plan: WindowPlan }
);

type ModelWorkload = Extract<Workload, { kind: "model" }>;

export class Evaluator {
  private reference?: { inputs: TensorData[]; outputs: TensorData[] };

  constructor(
    private readonly nn: NN,
    private readonly workload: Workload,
    readonly settings: Settings,
    private readonly session: Session,
  ) {}

  evaluate(npu: Npu): Outcome {
    const outcome = this.plan(npu);
    return this.settings.execute ? { ...outcome, execution: this.execute(outcome) } : outcome;
  }

  plan(npu: Npu): Outcome {
    const options = this.settings.planOptions;
    const common = { workload: this.workload, npu, options, ...this.survey(npu) };
    if (npu.machine === "window")
      return { ...common, machine: "window", plan: planWindow(common.layers, npu.hardware) };
    const { hardware } = npu;
    return { ...common, machine: "tiled", hardware, plan: planNetwork(common.layers, hardware, options) };
  }

  private survey(npu: Npu): Pick<Outcome, "layers" | "host"> {
    const { workload, settings } = this;
    const accepts = acceptsOf(npu);
    if (workload.kind === "model") {
      return aboutFile(workload.path, () => surveyModel(this.nn, workload.bytes, accepts, { limits: settings.limits }));
    }
    const layers = workload.layers.filter(accepts);
    return {
      layers: settings.execute ? layers.map((layer) => withExactSums(layer, npu.hardware)) : layers,
      host: workload.layers.flatMap((layer, op) => (accepts(layer) ? [] : [{ op, type: layer.name }])),
    };
  }

  private execute({ npu, layers, plan }: Outcome): Execution {
    const runtime = runtimeOf(this.nn);
    let progress: Progress | undefined;
    let shown = 0;
    const onProgress = (done: number, total: number): void => {
      progress ??= this.session.progress(total, npu.machine === "window" ? "windows" : "tiles");
      progress.advance(done - shown);
      shown = done;
    };
    const machine =
      npu.machine === "window"
        ? new WindowMachine(runtime, npu.hardware, plan as WindowPlan, onProgress)
        : new TiledMachine(runtime, npu.hardware, layers, plan as Plan, { onProgress });
    try {
      const differing =
        this.workload.kind === "model"
          ? this.tryModel(this.workload, npu, machine)
          : tryLayers(runtime, machine, layers);
      const miscounts = compareCounts(plan, machine.counted, npu.machine === "window" ? COUNTERS : ["bytes", "bursts"]);
      return {
        counted: machine.counted,
        outputsMatch: differing.length === 0,
        countsMatch: miscounts.length === 0,
        problems: [...differing.map((name) => `${name} differs from the untiled result`), ...miscounts],
      };
    } finally {
      progress?.stop();
    }
  }

  /** The names of the outputs that differ. */
  private tryModel(workload: ModelWorkload, npu: Npu, machine: Machine): string[] {
    const { inputs, outputs } = (this.reference ??= this.runUntiled(workload));
    return withOffloadedModel(
      this.nn,
      workload.bytes,
      acceptsOf(npu),
      { limits: this.settings.limits },
      ({ model, attach }) => {
        attach(machine);
        const differs = (output: TensorData, i: number): boolean =>
          Buffer.compare(bytesOf(output), bytesOf(outputs[i])) !== 0;
        return model.run(inputs).flatMap((output, i) => (differs(output, i) ? [`output ${i}`] : []));
      },
    );
  }

  private runUntiled({ path, bytes }: ModelWorkload): { inputs: TensorData[]; outputs: TensorData[] } {
    const { inputOptions, limits } = this.settings;
    const model = aboutFile(path, () => loadModel(this.nn, bytes, { limits }));
    try {
      let inputs = model.inputs.map(({ type, shape }, i) =>
        madeUpInput(new (arrayTypeNamed(type))(elementCount(shape)) as TensorData, type, i),
      );
      if (inputOptions.input) {
        const given = readInputs(model, inputOptions, this.session);
        if (given.frameCount > 1) this.session.note(`xann: executing the first of ${given.frameCount} frames`);
        inputs = given.frame(0);
      }
      return { inputs, outputs: model.run(inputs) };
    } finally {
      model.dispose();
    }
  }
}

function acceptsOf(npu: Npu): (layer: Layer) => boolean {
  return (layer) => npu.machine === "tiled" || fitsWindow(layer, npu.hardware);
}

/** Noise for signals. Other types may be indices or flags, and stay 0. */
function madeUpInput(values: TensorData, type: string, seed: number): TensorData {
  return ["int8", "uint8", "int16", "float32"].includes(type) ? new RandomData(seed).fill(values) : values;
}

function compareCounts(plan: object, counted: object, fields: readonly string[]): string[] {
  return fields.flatMap((field) => {
    const [predicted, seen] = [Reflect.get(plan, field), Reflect.get(counted, field)];
    return predicted === seen ? [] : [`${field}: ${predicted} were predicted, but ${seen} counted`];
  });
}
