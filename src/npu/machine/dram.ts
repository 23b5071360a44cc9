import { planarCube, type Cube } from "../../kernels/engine/description.js";
import { elementBytes } from "../../runtime/arrays.js";
import type { Heap } from "../../runtime/heap.js";
import { roundUp } from "../../runtime/numbers.js";
import { filterChannels } from "../layer.js";
import type { Job } from "./job.js";
import { copyCube, elementsAt } from "./layout.js";

const TENSOR_ALIGNMENT = 128;

/** One layer's tensors in the modelled DRAM: planar input and output, and OIHW weights as wide as the data. */
export class Dram {
  readonly inputAddress = 0;
  readonly weightsAddress: number;
  readonly outputAddress: number;
  readonly bytes: Uint8Array;
  private readonly filter: Cube;

  constructor(
    private readonly heap: Heap,
    private readonly job: Job,
  ) {
    const { layer, input, output } = job;
    const room = ({ height, width, channels }: Cube, count: number = 1): number =>
      roundUp(count * height * width * channels * elementBytes(input.type), TENSOR_ALIGNMENT);
    this.filter = planarCube(input.type, layer.kernelHeight, layer.kernelWidth, filterChannels(layer));
    this.weightsAddress = room(input);
    this.outputAddress = this.weightsAddress + room(this.filter, layer.outputChannels);
    this.bytes = new Uint8Array(this.outputAddress + room(output));
  }

  /** Lays out the weights, and the input at `input` in the heap. */
  load(input: number): void {
    const { job, filter, bytes } = this;
    const { type } = job.input;
    const host = this.heap.bytes;
    copyCube(elementsAt(bytes, type, this.inputAddress), planar(job.input), elementsAt(host, type, input), job.input);

    const { weights } = job;
    const to = elementsAt(bytes, type, this.weightsAddress);
    const from = elementsAt(host, weights.type, weights.address);
    const filterElements = filter.channels * filter.channelStride;
    for (let i = 0; i < job.output.channels; i++) {
      copyCube(to, filter, from, weights, i * filterElements, i * weights.filterStride);
    }
  }

  /** Hands the result back to `output` in the heap. */
  unload(output: number): void {
    const cube = this.job.output;
    const result = elementsAt(this.bytes, cube.type, this.outputAddress);
    copyCube(elementsAt(this.heap.bytes, cube.type, output), cube, result, planar(cube));
  }
}

function planar({ type, height, width, channels }: Cube): Cube {
  return planarCube(type, height, width, channels);
}
