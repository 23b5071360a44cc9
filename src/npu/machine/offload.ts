// Takes a model's quantized convolutions and dense layers out of the runner's hands.

import type { Task } from "../../kernels/engine/description.js";
import { compileProgram } from "../../model/compile/program.js";
import type { Graph, Node } from "../../model/file/graph.js";
import { internalsOf, loadModelWith, type Model } from "../../model/model.js";
import type { Layer as Group } from "../../model/operators/linear/accelerator.js";
import { createSource, type Hooks, type ModelOptions } from "../../model/source.js";
import type { NN } from "../../nn.js";
import { elementBytes } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import type { Layer } from "../layer.js";
import { runOnHost, type Job } from "./job.js";

/** An operator that the NPU lacks. */
export interface HostOperator {
  /** Its position in the model. */
  readonly op: number;
  readonly type: string;
}

/** A model's operators, sorted into those that a machine takes and the others. */
interface Survey {
  readonly layers: readonly Layer[];
  readonly host: readonly HostOperator[];
}

/** Computes one batch of `layers[index]`. */
export interface Machine {
  run(index: number, job: Job, output: number, input: number): void;
}

interface OffloadedModel extends Survey {
  readonly model: Model;
  /** From now on, `machine` computes the layers. */
  attach(machine: Machine): void;
}

type Accepts = (layer: Layer) => boolean;

interface Candidate {
  readonly job: Job;
  run(output: number, input: number): void;
}

const IDLE: Task = { scratchBytes: 0, run() {} };

class Offload {
  private readonly candidates = new Map<Node, Candidate>();
  private hasFloatLayers = false;
  readonly hooks: Hooks = { fuse: false, accelerate: (group) => this.claim(group) };

  /** Layers in a loop or a branch stay on the host, as no plan can know how often they run. */
  select(graph: Graph, accepts: Accepts): Survey & { chosen: Candidate[] } {
    if (this.hasFloatLayers && this.candidates.size === 0) {
      throw new XannError(
        "UNSUPPORTED_MODEL",
        "the model's layers are float32, but an NPU needs int8, uint8 or 16x8 ones",
      );
    }
    const chosen: Candidate[] = [];
    const host: HostOperator[] = [];
    for (const node of graph.subgraphs[0].nodes) {
      const candidate = this.candidates.get(node);
      if (candidate && accepts(candidate.job.layer)) chosen.push(candidate);
      else host.push({ op: node.index, type: node.type });
    }
    return { chosen, host, layers: chosen.map(({ job }) => job.layer) };
  }

  private claim(group: Group): Task | undefined {
    const { convolution, node, groups, space } = group;
    const { input, output, stage } = convolution;
    this.hasFloatLayers ||= stage.kind === "float";
    if (stage.kind !== "quantized") return undefined;
    // Groups lie side by side, so the first one's task can do them all.
    if (group.group > 0) return IDLE;
    const job: Job = {
      ...convolution,
      layer: layerOf(group, stage.sumBits),
      input: { ...input, channels: groups * input.channels },
      output: { ...output, channels: groups * output.channels },
      stage,
    };
    const candidate: Candidate = {
      job,
      run: (to, from) => {
        // What runs before a machine is attached was folded at load, and is no layer to plan.
        this.candidates.delete(node);
        runOnHost(space.runtime, job, to, from);
      },
    };
    this.candidates.set(node, candidate);
    return { scratchBytes: 0, run: (to, from) => candidate.run(to, from) };
  }
}

/** Lists a model's layers. It need not be one that can run. */
export function surveyModel(
  nn: NN,
  bytes: Uint8Array | ArrayBuffer,
  accepts: Accepts = () => true,
  options: ModelOptions = {},
): Survey {
  const offload = new Offload();
  const program = compileProgram(createSource(nn, bytes, options, offload.hooks));
  program.release();
  const { layers, host } = offload.select(program.graph, accepts);
  return { layers, host };
}

/** Loads a model for the length of `work`. */
export function withOffloadedModel<Result>(
  nn: NN,
  bytes: Uint8Array | ArrayBuffer,
  accepts: Accepts,
  options: ModelOptions,
  work: (offloaded: OffloadedModel) => Result,
): Result {
  const offload = new Offload();
  const model = loadModelWith(nn, bytes, options, offload.hooks);
  try {
    const { chosen, layers, host } = offload.select(internalsOf(model).runner.program.graph, accepts);
    const attach = (machine: Machine): void =>
      chosen.forEach((candidate, index) => {
        candidate.run = (output, input) => machine.run(index, candidate.job, output, input);
      });
    return work({ model, layers, host, attach });
  } finally {
    model.dispose();
  }
}

function layerOf({ node, kind, convolution, groups, batches }: Group, sumBits: number): Layer {
  const { input, output, rows, columns } = convolution;
  return {
    // Converters make the names of tensors too long for a table.
    name: `${node.index}:${node.type}`,
    inputHeight: input.height,
    inputWidth: input.width,
    inputChannels: groups * input.channels,
    outputChannels: groups * output.channels,
    kernelHeight: rows.taps,
    kernelWidth: columns.taps,
    strideY: rows.step,
    strideX: columns.step,
    padTop: rows.padding,
    padLeft: columns.padding,
    outputHeight: output.height,
    outputWidth: output.width,
    groups: kind === "depthwise" ? input.channels : groups,
    dilationY: rows.dilation,
    dilationX: columns.dilation,
    batches,
    dataBits: 8 * elementBytes(input.type),
    sumBits,
  };
}
