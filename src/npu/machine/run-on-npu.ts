import type { ModelOptions } from "../../model/source.js";
import type { TensorData } from "../../model/tensor.js";
import type { NN } from "../../nn.js";
import { runtimeOf } from "../../runtime/runtime.js";
import { anything, callback, checkFields, oneOf, optional } from "../fields.js";
import { checkHardware, type Hardware } from "../hardware.js";
import { PLAN_OPTION_RULES, planNetwork } from "../tso/plan.js";
import type { Plan, PlanOptions } from "../tso/types.js";
import { TiledMachine, type Counted, type Observers } from "./machine.js";
import { withOffloadedModel, type HostOperator } from "./offload.js";

/** Those of `planNetwork` and of `loadModel`, and two callbacks. Only a plan with real edges can be executed. */
export interface NpuOptions extends Omit<PlanOptions, "edges">, ModelOptions, Observers {
  readonly edges?: "real";
}

export interface NpuResult {
  readonly outputs: TensorData[];
  /** Its layers are named by the operator's position and type, as in "3:CONV_2D". */
  readonly plan: Plan;
  readonly counted: Counted;
  /** The operators that ran on the host. The plan has no time for them. */
  readonly host: readonly HostOperator[];
}

const OPTION_RULES = {
  ...PLAN_OPTION_RULES,
  edges: optional(oneOf("real")),
  operators: anything,
  limits: anything,
  onProgress: optional(callback),
  onTile: optional(callback),
};

/**
 * Plans a quantized `.tflite` model, and runs it once from its initial state, tile by tile through the DMA engine.
 * Each layer's `dataBits` and `sumBits` follow the model, whatever `hardware` says.
 */
export function runOnNpu(
  nn: NN,
  modelBytes: Uint8Array | ArrayBuffer,
  inputs: readonly TensorData[],
  hardware: Hardware,
  options: NpuOptions = {},
): NpuResult {
  checkHardware(hardware);
  checkFields("the options", options, OPTION_RULES);
  const { operators, limits, onProgress, onTile, ...planOptions } = options;
  return withOffloadedModel(
    nn,
    modelBytes,
    () => true,
    { operators, limits },
    ({ model, layers, host, attach }) => {
      const plan = planNetwork(layers, hardware, planOptions);
      const machine = new TiledMachine(runtimeOf(nn), hardware, layers, plan, { onProgress, onTile });
      attach(machine);
      return { outputs: model.run(inputs), plan, counted: machine.counted, host };
    },
  );
}
