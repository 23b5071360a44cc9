import type { TensorData } from "../../model/index.js";

export interface Difference {
  /** How many values differ, and of how many. */
  count: number;
  total: number;
  /** The greatest distance: in steps for integers. */
  largest: number;
  first: { index: number; ours: number | bigint; theirs: number | bigint };
}

/** Undefined if no two values are more than `tolerance` apart. NaN equals NaN, and 0 equals -0. */
export function differenceOf(ours: TensorData, theirs: TensorData, tolerance = 0): Difference | undefined {
  let difference: Difference | undefined;
  for (let index = 0; index < ours.length; index++) {
    const [our, their] = [ours[index], theirs[index]];
    if (our === their || Object.is(our, their)) continue;
    const signed = typeof our === "bigint" ? Number(our - BigInt(their)) : our - Number(their);
    const distance = Number.isNaN(signed) ? Infinity : Math.abs(signed);
    if (distance <= tolerance) continue;
    difference ??= { count: 0, total: ours.length, largest: 0, first: { index, ours: our, theirs: their } };
    difference.count++;
    difference.largest = Math.max(difference.largest, distance);
  }
  return difference;
}
