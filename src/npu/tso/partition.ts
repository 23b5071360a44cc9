// Algorithm 2: how a layer is sliced among the clusters.

import type { Layer } from "../layer.js";
import type { Partition, Slice } from "./types.js";

export interface Slicing extends Slice {
  /** Their product is the number of clusters. */
  readonly rowSlices: number;
  readonly filterSlices: number;
}

export function slicingsOf(layer: Layer, partition: Partition, tles: number): Slicing[] {
  return rowSliceCounts(partition, tles).map((rowSlices) => {
    const filterSlices = tles / rowSlices;
    const rows = Math.ceil(layer.outputHeight / rowSlices);
    return { rows, filters: Math.ceil(layer.outputChannels / filterSlices), rowSlices, filterSlices };
  });
}

/** The paper's KS&OFM holds for four clusters only. Here it is any factor pair, and for a prime either extreme. */
function rowSliceCounts(partition: Partition, tles: number): number[] {
  if (partition === "KS") return [1];
  if (partition === "OFM") return [tles];
  const divisors = Array.from({ length: tles }, (_, i) => i + 1).filter((count) => tles % count === 0);
  return divisors.length > 2 ? divisors.slice(1, -1) : divisors;
}
