// Patterns that feed a tiled computation through two alternating sets of buffers.

import { XannError } from "../../../runtime/errors.js";
import { checkFields } from "../../fields.js";
import type { Descriptor } from "../descriptor.js";
import { boxDescriptor } from "./boxes.js";
import { ADDRESS, COUNT } from "./rules.js";

const MOST_STEPS = 2 ** 16;

/** Dense row-major matrices: `a` is `m` by `k`, and `b` is `k` by `n`. */
interface Gemm {
  readonly a: number;
  readonly b: number;
  /** Room for two pairs of tiles. */
  readonly destination: number;
  readonly elementBytes: number;
  readonly m: number;
  readonly n: number;
  readonly k: number;
  readonly tileM: number;
  readonly tileN: number;
  readonly tileK: number;
}

/** Dense row-major matrices of `length` by `depth`. */
interface Attention {
  readonly queries: number;
  readonly keys: number;
  readonly values: number;
  /** Room for five tiles: the queries, and two pairs of keys and values. */
  readonly destination: number;
  readonly elementBytes: number;
  readonly length: number;
  readonly depth: number;
  readonly tileLength: number;
}

/**
 * For each tile of the product, row by row, and each slice of `k`: a tile of `a`, then one of `b` with an interrupt.
 * The two lie one after the other, in alternating halves of the destination. Edge tiles are filled with zeros.
 */
export function gemmTiles(gemm: Gemm): Descriptor[] {
  const sizes = { elementBytes: COUNT, m: COUNT, n: COUNT, k: COUNT, tileM: COUNT, tileN: COUNT, tileK: COUNT };
  checkFields("gemmTiles", gemm, { a: ADDRESS, b: ADDRESS, destination: ADDRESS, ...sizes });
  const { elementBytes, m, n, k, tileM, tileN, tileK } = gemm;
  checkSteps("gemmTiles", Math.ceil(m / tileM) * Math.ceil(n / tileN) * Math.ceil(k / tileK));
  const tileOfA = tilesOf(gemm.a, elementBytes, [m, k], [tileM, tileK]);
  const tileOfB = tilesOf(gemm.b, elementBytes, [k, n], [tileK, tileN]);
  const aBytes = tileM * tileK * elementBytes;
  const pairBytes = aBytes + tileK * tileN * elementBytes;
  const chain: Descriptor[] = [];
  for (let row = 0, step = 0; row < m; row += tileM) {
    for (let column = 0; column < n; column += tileN) {
      for (let inner = 0; inner < k; inner += tileK, step++) {
        const half = gemm.destination + (step % 2) * pairBytes;
        chain.push(tileOfA(row, inner, half), { ...tileOfB(inner, column, half + aBytes), interrupt: true });
      }
    }
  }
  return chain;
}

/**
 * For each tile of queries: that tile, then every tile of keys with its tile of values, the latter with an interrupt.
 * The pairs alternate between two places after the queries. Edge tiles are filled with zeros.
 */
export function attentionTiles(attention: Attention): Descriptor[] {
  const addresses = { queries: ADDRESS, keys: ADDRESS, values: ADDRESS, destination: ADDRESS };
  const sizes = { elementBytes: COUNT, length: COUNT, depth: COUNT, tileLength: COUNT };
  checkFields("attentionTiles", attention, { ...addresses, ...sizes });
  const { destination, elementBytes, length, depth, tileLength } = attention;
  checkSteps("attentionTiles", Math.ceil(length / tileLength) ** 2);
  const [queries, keys, values] = [attention.queries, attention.keys, attention.values].map((matrix) =>
    tilesOf(matrix, elementBytes, [length, depth], [tileLength, depth]),
  );
  const tileBytes = tileLength * depth * elementBytes;
  const chain: Descriptor[] = [];
  for (let query = 0, step = 0; query < length; query += tileLength) {
    chain.push(queries(query, 0, destination));
    for (let key = 0; key < length; key += tileLength, step++) {
      const pair = destination + (1 + 2 * (step % 2)) * tileBytes;
      chain.push(keys(key, 0, pair), { ...values(key, 0, pair + tileBytes), interrupt: true });
    }
  }
  return chain;
}

type TileAt = (row: number, column: number, destination: number) => Descriptor;

function tilesOf(source: number, elementBytes: number, shape: [number, number], box: [number, number]): TileAt {
  const strides = [shape[1] * elementBytes, elementBytes];
  return (row, column, destination) =>
    boxDescriptor({ source, destination, elementBytes, shape, strides, origin: [row, column], box });
}

function checkSteps(pattern: string, steps: number): void {
  if (steps <= MOST_STEPS) return;
  throw new XannError("LIMIT_EXCEEDED", `${pattern}: these tiles take ${steps} steps, and the limit is ${MOST_STEPS}`);
}
