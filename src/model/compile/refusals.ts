import type { Node } from "../file/graph.js";

const MAX_LISTED_OPERATORS = 8;

/** A part of a model that cannot run here. */
export interface Refusal {
  /** `null` for an input or output of the model. */
  readonly node: Node | null;
  readonly reason: string;
}

/** A line for each distinct cause, such as "GELU (operators 3, 7): the operator is not supported". */
export function describeRefusals(refusals: readonly Refusal[]): string[] {
  const causes = new Map<string, Refusal[]>();
  for (const refusal of refusals) {
    const cause = `${refusal.node?.type} ${refusal.reason}`;
    if (!causes.get(cause)?.push(refusal)) causes.set(cause, [refusal]);
  }
  return Array.from(causes.values(), (alike) => {
    const [{ node, reason }] = alike;
    if (!node) return reason;
    const listed = alike.slice(0, MAX_LISTED_OPERATORS).map((refusal) => refusal.node!.index);
    const more = alike.length > listed.length ? ` and ${alike.length - listed.length} more` : "";
    return `${node.type} (operator${alike.length > 1 ? "s" : ""} ${listed.join(", ")}${more}): ${reason}`;
  });
}
