import { dataCube, tmaBox } from "./boxes.js";
import { im2col, windows } from "./convolutions.js";
import { mvin, mvout } from "./gemmini.js";
import { attentionTiles, gemmTiles } from "./matrices.js";

/** The tensor patterns. Each returns descriptors that program the address generator, for `DmaEngine.submit`. */
export const dmaPatterns = { dataCube, tmaBox, im2col, windows, mvin, mvout, gemmTiles, attentionTiles } as const;
