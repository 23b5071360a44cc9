import { elementBytes } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withSpace, type Space } from "../../runtime/space.js";
import { DmaEngine } from "../dma/engine.js";
import type { Hardware } from "../hardware.js";
import { nameOf, type Layer } from "../layer.js";
import { bufferUse, tileOf } from "../tso/capacity.js";
import type { Span } from "../tso/spans.js";
import type { LayerPlan, Plan } from "../tso/types.js";
import { Cluster } from "./cluster.js";
import { StepCompiler } from "./compiler.js";
import { Dram } from "./dram.js";
import type { Job } from "./job.js";
import { stepsOf, tileCount, type Step } from "./schedule.js";
import { TileKernels, type Core } from "./tile-kernels.js";

const MOST_TILES = 50_000_000;

/** What the DMA engine and the buffers saw as data moved. None of it comes from the plan. */
export interface Counted {
  bytes: number;
  /** The TSO paper's measure, which the plan predicts. */
  bursts: number;
  /** These two obey alignment and the 4 KB rule, on a bus of 64 bytes. */
  axiBursts: number;
  beats: number;
  tiles: number;
  /** The most that any one core held. */
  peakInputBytes: number;
  peakWeightBytes: number;
  peakOutputBytes: number;
}

/** A core's buffers just before it multiplies. These are live views: a write to one changes the result. */
export interface TileView {
  /** The position in `plan.layers`. */
  readonly layer: number;
  readonly input: Uint8Array;
  readonly weights: Uint8Array;
  /** The partial sums so far. Empty on the first channel slice. */
  readonly sums: Uint8Array;
}

export interface Observers {
  /** Called after each step with the tiles computed so far, and all that there are. */
  readonly onProgress?: (done: number, total: number) => void;
  readonly onTile?: (tile: TileView) => void;
}

/** Executes a plan: every byte that a kernel reads has come through the DMA engine into a buffer. */
export class TiledMachine {
  readonly counted: Counted = {
    bytes: 0,
    bursts: 0,
    axiBursts: 0,
    beats: 0,
    tiles: 0,
    peakInputBytes: 0,
    peakWeightBytes: 0,
    peakOutputBytes: 0,
  };
  private readonly totalTiles: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly hardware: Hardware,
    layers: readonly Layer[],
    private readonly plan: Plan,
    private readonly observers: Observers = {},
  ) {
    this.totalTiles = layers.reduce((sum, layer, i) => sum + tileCount(layer, plan.layers[i]), 0);
    if (this.totalTiles > MOST_TILES) {
      const problem = `the plan has ${this.totalTiles} tiles, and at most ${MOST_TILES} are executed`;
      throw new XannError("LIMIT_EXCEEDED", `${problem}; give the NPU larger buffers`);
    }
  }

  /** Computes one batch of layer `index`, between two tensors in the heap. */
  run(index: number, job: Job, output: number, input: number): void {
    const dram = new Dram(this.runtime.heap, job);
    dram.load(input);
    withSpace(this.runtime, (space) => this.runSteps(space, index, job, dram));
    dram.unload(output);
  }

  private runSteps(space: Space, index: number, job: Job, dram: Dram): void {
    const { hardware, counted } = this;
    const plan = this.plan.layers[index];
    const cluster = new Cluster(space, hardware, plan, dram.bytes.length);
    const engine = new DmaEngine({
      dram: dram.bytes,
      scratchpads: cluster.scratchpads,
      burstBytes: hardware.burstBytes,
    });
    const compiler = new StepCompiler(
      job.layer,
      elementBytes(job.input.type),
      0 - job.inputZeroBias,
      hardware.multicast,
      {
        dram: { input: dram.inputAddress, weights: dram.weightsAddress, output: dram.outputAddress },
        ...cluster.addresses,
      },
    );
    const kernels = new TileKernels(space, job, plan.tile.rows * plan.tile.columns * plan.tile.filters);

    for (const step of stepsOf(job.layer, hardware, plan)) {
      engine.submit(compiler.loads(step));
      engine.run();
      step.round.forEach((filters, position) => {
        const core = cluster.cores[position];
        this.claimSums(job, step, filters, cluster.sizes.output);
        this.observers.onTile?.(this.viewOf(index, job.layer, plan, core, step, filters));
        kernels.multiply(core, step, filters);
        if (step.finishes) kernels.requantize(core, step, filters);
      });
      if (step.finishes) {
        engine.submit(compiler.stores(step));
        engine.run();
      }
      counted.tiles += step.round.length;
      this.observers.onProgress?.(counted.tiles, this.totalTiles);
    }

    for (const counter of ["bytes", "bursts", "axiBursts", "beats"] as const)
      counted[counter] += engine.counters[counter];
    counted.peakInputBytes = Math.max(counted.peakInputBytes, engine.peakBytes("input"));
    counted.peakWeightBytes = Math.max(counted.peakWeightBytes, engine.peakBytes("weights"));
  }

  /** The engine guards the other two buffers, but it is the kernel that writes to this one. */
  private claimSums({ layer, stage }: Job, { rows, columns }: Step, filters: Span, capacity: number): void {
    const bytes = (rows.size * columns.size * filters.size * stage.sumBits) / 8;
    if (bytes > capacity) throw new Error(`${nameOf(layer)}: ${bytes} bytes of sums overflow a buffer of ${capacity}.`);
    this.counted.peakOutputBytes = Math.max(this.counted.peakOutputBytes, bytes);
  }

  private viewOf(index: number, layer: Layer, plan: LayerPlan, core: Core, step: Step, filters: Span): TileView {
    const tile = tileOf(layer, step.channels.size, step.rows.size, step.columns.size, filters.size);
    const use = bufferUse(layer, plan, plan.schedule, tile);
    const view = (address: number, bytes: number): Uint8Array => this.runtime.heap.view(Uint8Array, address, bytes);
    return {
      layer: index,
      input: view(core.input, use.inputBytes),
      weights: view(core.weights, use.weightBytes),
      sums: view(core.output, step.channels.start > 0 ? use.outputBytes : 0),
    };
  }
}
