/** How a layer is shared among the clusters: by filters, by filters and output rows, or by output rows. */
export type Partition = "KS" | "KS&OFM" | "OFM";
/** What stays in a core's buffers: the input, the output or the weights. */
export type Schedule = "IS" | "OS" | "WS";

export const PARTITIONS: readonly Partition[] = ["KS", "KS&OFM", "OFM"];
export const SCHEDULES: readonly Schedule[] = ["IS", "OS", "WS"];

export interface PlanOptions {
  /** `"volume"` ignores bursts while choosing. The plan is priced with them all the same. `"burst"` by default. */
  readonly cost?: "burst" | "volume";
  /** `"full"` is the paper's equations, in which an edge tile costs as much as any other. `"real"` by default. */
  readonly edges?: "real" | "full";
  readonly partition?: Partition;
  /** A layer that cannot have this schedule gets `"OS"`. */
  readonly schedule?: Schedule;
  /** Fixes sizes of the tile. Each is cut down to what the layer has. */
  readonly tile?: Partial<Pick<Tile, "channels" | "rows" | "columns">>;
}

/** The work of one core at one time. */
export interface Tile {
  /** The input channels of each filter: the paper's T_N. A depthwise tile has 1, and reads `filters` planes. */
  readonly channels: number;
  /** Padding included: T_H and T_L. */
  readonly inputRows: number;
  readonly inputColumns: number;
  /** Of the output: T_R and T_C. */
  readonly rows: number;
  readonly columns: number;
  /** T_M. */
  readonly filters: number;
}

/** The output rows and the filters of one cluster. */
export interface Slice {
  readonly rows: number;
  readonly filters: number;
}

export interface Traffic {
  readonly transfers: number;
  readonly bytes: number;
  readonly bursts: number;
}

/** `timeUs` is the sum of the three other times: nothing overlaps. */
export interface Totals {
  readonly timeUs: number;
  readonly computeUs: number;
  readonly transferUs: number;
  readonly casUs: number;
  readonly bytes: number;
  readonly bursts: number;
  readonly macs: number;
}

export interface Choice {
  readonly partition: Partition;
  readonly schedule: Schedule;
  readonly slice: Slice;
  readonly tile: Tile;
  readonly timeUs: number;
}

export interface LayerPlan extends Choice, Totals {
  readonly name: string;
  readonly dataBits: number;
  readonly sumBits: number;
  readonly traffic: { readonly input: Traffic; readonly weights: Traffic; readonly output: Traffic };
  /** What a whole tile takes of one core's buffers. */
  readonly buffers: { readonly inputBytes: number; readonly weightBytes: number; readonly outputBytes: number };
  /** The best of the other partitions and schedules that does not come to the same transfers, if any fits. */
  readonly runnerUp: Choice | null;
}

export interface Plan extends Totals {
  readonly layers: readonly LayerPlan[];
}
