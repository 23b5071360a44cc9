// Convolutions and dense layers take over the neighbours that cost them nothing. A neighbour that is unusual in any
// way is left alone, so that its own operator checks it.

import type { Fusion, Node, Subgraph } from "../file/graph.js";
import { isConstant, sameQuantization, sameShape, valuesOf, type Tensor } from "../tensor.js";

const CONVOLUTIONS = ["CONV_2D", "DEPTHWISE_CONV_2D"];
const CLAMPING_LAYERS = [...CONVOLUTIONS, "FULLY_CONNECTED", "TRANSPOSE_CONV"];
/** The operators that equal a fused activation, with its code. */
const CLAMPS: Readonly<Record<string, number>> = { RELU: 1, RELU6: 3 };
const PLANAR_TO_INTERLEAVED = [0, 2, 3, 1];
const MAX_MARGIN = 2 ** 15;

export const NO_FUSION: Fusion = { nodes: [], isPlanar: false, margins: [0, 0, 0, 0], activation: 0 };

/** Whether the node makes one plain tensor of another, with the same meaning for each value. */
function keepsValues({ inputs, outputs }: Node, inputCount: number): boolean {
  const [input] = inputs;
  const [output] = outputs;
  if (!input || inputs.length !== inputCount || outputs.length !== 1) return false;
  const isPlain = (tensor: Tensor): boolean => !tensor.unsupported && !tensor.isVariable && tensor.scales.length <= 1;
  return isPlain(input) && isPlain(output) && input.type === output.type && sameQuantization(input, output);
}

/** The constant second input of a node of `type` on a four-dimensional tensor. */
function parametersOf(node: Node, type: string, shape: readonly number[]): number[] | undefined {
  const [input, list] = node.inputs;
  if (node.type !== type || !keepsValues(node, 2) || input!.shape.length !== 4 || input!.count === 0) return;
  if (!list || list.unsupported || !isConstant(list) || list.type !== "int32" || !sameShape(list.shape, shape)) return;
  return Array.from(valuesOf(list) as Int32Array);
}

/** The margins of a PAD that adds real zeros around each image. */
function marginsOf(node: Node): Fusion["margins"] | undefined {
  const paddings = parametersOf(node, "PAD", [4, 2]);
  if (!paddings || paddings.some((size) => size < 0 || size > MAX_MARGIN)) return;
  const { shape, type, zeroPoint } = node.inputs[0]!;
  const [, , top, bottom, left, right] = paddings;
  const padded = shape.map((size, axis) => size + paddings[2 * axis] + paddings[2 * axis + 1]);
  const isSpatial = padded[0] === shape[0] && padded[3] === shape[3] && sameShape(padded, node.outputs[0].shape);
  return isSpatial && (type === "int8" || zeroPoint === 0) ? [top, bottom, left, right] : undefined;
}

function isInterleaving(node: Node): boolean {
  const order = parametersOf(node, "TRANSPOSE", [4]);
  if (!order || !sameShape(order, PLANAR_TO_INTERLEAVED)) return false;
  return sameShape(
    node.outputs[0].shape,
    order.map((axis) => node.inputs[0]!.shape[axis]),
  );
}

function isClamp(node: Node): boolean {
  return node.type in CLAMPS && keepsValues(node, 1) && sameShape(node.inputs[0]!.shape, node.outputs[0].shape);
}

/** The subgraph with fewer nodes and the same outputs. Only nodes that are `isBuiltIn` take part. */
export function fuse(subgraph: Subgraph, isBuiltIn: (node: Node) => boolean): Subgraph {
  const readCounts = new Map<Tensor | null, number>();
  for (const tensor of [...subgraph.nodes.flatMap((node) => node.inputs), ...subgraph.outputs]) {
    readCounts.set(tensor, (readCounts.get(tensor) ?? 0) + 1);
  }
  // The two ends of each tensor that nothing else reads.
  const writers = new Map<Tensor | null, Node>();
  const readers = new Map<Tensor | null, Node>();
  for (const node of subgraph.nodes.filter(isBuiltIn)) {
    if (readCounts.get(node.outputs[0]) === 1) writers.set(node.outputs[0], node);
    if (readCounts.get(node.inputs[0]) === 1) readers.set(node.inputs[0], node);
  }

  const grow = (layer: Node): Node => {
    if (!isBuiltIn(layer) || !CLAMPING_LAYERS.includes(layer.type) || layer.outputs.length !== 1) return layer;
    const nodes = [layer];
    let { isPlanar, margins, activation } = NO_FUSION;

    let before = CONVOLUTIONS.includes(layer.type) ? writers.get(layer.inputs[0]) : undefined;
    const padding = before && marginsOf(before);
    if (padding) {
      margins = padding;
      nodes.unshift(before!);
      before = writers.get(before!.inputs[0]);
    }
    if (before && layer.type === "CONV_2D" && isInterleaving(before)) {
      isPlanar = true;
      nodes.unshift(before);
    }
    const after = readers.get(layer.outputs[0]);
    if (after && isClamp(after)) {
      activation = CLAMPS[after.type];
      nodes.push(after);
    }
    if (nodes.length === 1) return layer;
    const inputs = [nodes[0].inputs[0], ...layer.inputs.slice(1)];
    return { ...layer, inputs, outputs: nodes.at(-1)!.outputs, fusion: { nodes, isPlanar, margins, activation } };
  };

  const grown = subgraph.nodes.map(grow);
  const absorbed = new Set(grown.flatMap((node) => node.fusion?.nodes ?? []));
  return { ...subgraph, nodes: grown.filter((node) => !absorbed.has(node)) };
}
