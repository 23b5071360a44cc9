import { storeArray } from "../../runtime/space.js";
import type { Subgraph } from "../file/graph.js";
import type { Slot, Tensor } from "../tensor.js";
import type { Compiler } from "./compiler.js";
import { planMemory, type Lifetime } from "./planner.js";
import type { NodePreparation } from "./preparation.js";
import { initialByte } from "./state.js";

/** Gives an address to every tensor and scratch area that a run touches. Returns the bytes that they share. */
export function layOut(subgraph: Subgraph, nodes: readonly NodePreparation[], compiler: Compiler): number {
  const { source, budget, state } = compiler;
  const space = compiler.createArena();
  const lifetimes = new Map<Slot, Lifetime>();
  const fixed = new Set<Tensor>();
  const use = (tensor: Tensor, time: number): void => {
    const { data, index, isVariable, byteLength } = tensor;
    if (data || isVariable) {
      if (fixed.has(tensor)) return;
      fixed.add(tensor);
      const name = `tensor ${subgraph.index} ${index}`;
      tensor.address = data ? storeArray(space, data) : state.addressOf(name, byteLength, initialByte(tensor));
    } else if (lifetimes.has(tensor)) lifetimes.get(tensor)!.last = time;
    else lifetimes.set(tensor, { byteLength, first: time, last: time });
  };

  for (const tensor of subgraph.inputs) use(tensor, 0);
  nodes.forEach(({ node, reads, aliases, scratches }, time) => {
    for (const tensor of reads) use(tensor, time);
    for (const [output, input] of aliases) lifetimes.set(output, lifetimes.get(input)!);
    for (const tensor of node.outputs) if (!tensor.data) use(tensor, time);
    for (const scratch of scratches)
      lifetimes.set(scratch, { byteLength: scratch.byteLength, first: time, last: time });
  });
  for (const tensor of subgraph.outputs) use(tensor, nodes.length);

  // The planner compares each buffer with each other one.
  budget.addOperations(2 * lifetimes.size ** 2);
  const buffers = [...new Set(lifetimes.values())];
  const addresses = new Map<Lifetime, number>();
  let arenaBytes = 0;
  for (const group of source.shareMemory === false ? buffers.map((buffer) => [buffer]) : [buffers]) {
    const { byteLength, offsets } = planMemory(group);
    const base = space.reserve(byteLength);
    for (const [buffer, offset] of offsets) addresses.set(buffer, base + offset);
    arenaBytes += byteLength;
  }
  for (const [slot, buffer] of lifetimes) slot.address = addresses.get(buffer)!;
  return arenaBytes;
}
