import type { Operator } from "../operator.js";
import { batchToSpaceNd, spaceToBatchNd } from "./batch-space.js";
import { broadcastArgs, broadcastTo, fill, zerosLike } from "./broadcast.js";
import { embeddingLookup, gather, gatherNd } from "./gather.js";
import { concatenation, pack, split, splitV, unpack } from "./join.js";
import { mirrorPad, pad, padV2 } from "./pad.js";
import { depthSpaceOperators, reverse, transpose } from "./permute.js";
import { expandDims, reshape, shape, squeeze } from "./reshape.js";
import { resizeBilinear } from "./resize-bilinear.js";
import { resizeNearestNeighbor } from "./resize-nearest.js";
import { slice } from "./slice.js";
import { stridedSlice } from "./strided-slice.js";

export const shapeOperators: readonly Operator[] = [
  reshape,
  squeeze,
  expandDims,
  shape,
  pad,
  padV2,
  mirrorPad,
  transpose,
  reverse,
  ...depthSpaceOperators,
  batchToSpaceNd,
  spaceToBatchNd,
  concatenation,
  pack,
  unpack,
  split,
  splitV,
  slice,
  stridedSlice,
  gather,
  gatherNd,
  embeddingLookup,
  broadcastTo,
  broadcastArgs,
  fill,
  zerosLike,
  resizeNearestNeighbor,
  resizeBilinear,
];
