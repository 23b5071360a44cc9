import { activation } from "./benches/activation.js";
import { basic } from "./benches/basic.js";
import { cnn } from "./benches/cnn.js";
import { conv } from "./benches/conv.js";
import { matXvec } from "./benches/matxvec.js";
import { norm } from "./benches/norm.js";
import { pool } from "./benches/pool.js";
import { gru, lstm } from "./benches/recurrent.js";
import { reorg } from "./benches/reorg.js";
import type { Testbench } from "./testbench.js";

export const TESTBENCHES: Readonly<Record<string, Testbench>> = {
  matXvec,
  conv,
  activation,
  pool,
  basic,
  norm,
  reorg,
  gru,
  lstm,
  cnn,
};

/** The key of a testbench, from that key in any case or from the name of its C program. */
export function findKind(name: string): string | undefined {
  const bare = name.toLowerCase().replace(/^xa_nn_(.*)_test$/, "$1");
  return Object.keys(TESTBENCHES).find((kind) => kind.toLowerCase() === bare);
}

/** What a testbench runs when it is given no arguments. */
export function defaultParameterFile(kind: string): string {
  return `paramfilesimple_${kind === "activation" ? "activations" : kind}.txt`;
}
