import { XannError } from "../../runtime/errors.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withSpace } from "../../runtime/space.js";
import type { Job } from "../machine/job.js";
import type { Observers } from "../machine/machine.js";
import { PeArrays } from "./arrays.js";
import { noCounts } from "./counts.js";
import { FeatureRam } from "./feature-ram.js";
import { Feeder } from "./feeder.js";
import { weightLoadCycles, type WindowHardware } from "./hardware.js";
import type { WindowPlan } from "./plan.js";

const MOST_WINDOWS = 2 ** 28;

/** Runs 3x3 convolutions cycle by cycle: for each filter and each slice of channels, one pass over the map. */
export class WindowMachine {
  readonly counted = noCounts();

  /** `plan` only sets the limit and the end of the progress bar. */
  constructor(
    private readonly runtime: Runtime,
    private readonly hardware: WindowHardware,
    private readonly plan: WindowPlan,
    private readonly onProgress?: Observers["onProgress"],
  ) {
    if (plan.computeCycles > MOST_WINDOWS) {
      const problem = `there are ${plan.computeCycles} windows to compute, and the limit is ${MOST_WINDOWS}`;
      throw new XannError("LIMIT_EXCEEDED", problem);
    }
  }

  run(_index: number, job: Job, output: number, input: number): void {
    const { depth } = this.hardware;
    const { counted } = this;
    withSpace(this.runtime, (space) => {
      const ram = new FeatureRam(space, job, depth, input);
      const feeder = new Feeder(space, ram.blockBytes, ram.blockColumns);
      const arrays = new PeArrays(space, job, depth);
      // The next pass's weights arrive while the arrays compute this one.
      let hiddenCycles = 0;
      for (let filter = 0; filter < job.output.channels; filter++) {
        for (let slice = 0; slice < ram.slices; slice++) {
          counted.stallCycles += Math.max(0, weightLoadCycles(this.hardware) - hiddenCycles);
          arrays.loadWeights(filter, slice);
          counted.weightReads += 9 * depth;
          const before = counted.computeCycles;
          this.pass(ram, feeder, arrays, filter, slice);
          hiddenCycles = counted.computeCycles - before;
          this.onProgress?.(counted.computeCycles, this.plan.computeCycles);
        }
      }
      arrays.finish(output);
    });
    counted.cycles = counted.computeCycles + counted.fillCycles + counted.stallCycles;
  }

  /** One block leaves the RAM in every cycle. */
  private pass(ram: FeatureRam, feeder: Feeder, arrays: PeArrays, filter: number, slice: number): void {
    const { depth } = this.hardware;
    const { counted } = this;
    const start = ram.address + slice * ram.mapPixels.length * ram.blockBytes;
    for (let row = 0, block = 0; row < ram.blockRows; row++) {
      for (let column = 0; column < ram.blockColumns; column++, block++) {
        feeder.push(start + block * ram.blockBytes);
        counted.ramReads += ram.mapPixels[block] * depth;
        counted.borderReads += (4 - ram.mapPixels[block]) * depth;
        if (row === 0 || column === 0) {
          counted.fillCycles++;
          continue;
        }
        arrays.multiply(feeder.window, filter, row - 1, column - 1);
        counted.computeCycles++;
        counted.windowReads += 4 * 4 * depth;
        counted.operandReads += 4 * 3 * 3 * depth;
      }
    }
  }
}
