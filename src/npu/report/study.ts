// Why a plan is good: the same layers planned by the other cost model, and with each choice fixed.

import type { Hardware } from "../hardware.js";
import type { Layer } from "../layer.js";
import { planNetwork } from "../tso/plan.js";
import { PARTITIONS, SCHEDULES, type Partition, type Plan, type PlanOptions, type Schedule } from "../tso/types.js";

export type Strategy = "burst" | "volume" | Partition | Schedule;

/** In the order of the paper's Table II. `"burst"` is the free choice. */
export const STRATEGIES: readonly Strategy[] = ["burst", "volume", ...PARTITIONS, ...SCHEDULES];

export type Study = Readonly<Record<Strategy, Plan>>;

export function studyNetwork(layers: readonly Layer[], hardware: Hardware, edges?: PlanOptions["edges"]): Study {
  const plan = (options: PlanOptions): Plan => planNetwork(layers, hardware, { ...options, edges });
  return Object.fromEntries([
    ["burst", plan({})],
    ["volume", plan({ cost: "volume" })],
    ...PARTITIONS.map((partition) => [partition, plan({ partition })]),
    ...SCHEDULES.map((schedule) => [schedule, plan({ schedule })]),
  ]);
}
