import { PREC_F32 } from "../../../kernels/precision.js";
import { choice, count, integer, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import type { Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";

const FLAGS = {
  kernel_name: choice<string>("l2_norm", ["l2_norm"]),
  num_elms: count(256),
  inp_precision: precision(PREC_F32),
  out_precision: precision(undefined, "by default the input's"),
  zero_point: integer(0),
};

function wire(
  rig: Rig,
  { kernel_name, num_elms, inp_precision, out_precision, zero_point }: Settings<typeof FLAGS>,
): void {
  const { type } = PRECISIONS[inp_precision];
  const suffix = spell(inp_precision);
  const kernel = findKernel(kernel_name, suffix, `${suffix}_${suffix}`);
  checkAgrees("out_precision", out_precision, type, kernel);
  const layout = dense(num_elms);
  rig.call(kernel, { p_inp: rig.input(type, layout), p_out: rig.output(type, layout), zero_point, num_elm: num_elms });
}

export const norm = frameTestbench("L2 normalization", FLAGS, wire);
