import { choice, integer, toggle, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, checkAgrees, findKernel, precision, spell } from "../precisions.js";
import type { Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";
import { WINDOW_FLAGS } from "./window.js";

const FLAGS = {
  kernel_name: choice<string>("avgpool", ["avgpool", "maxpool"]),
  ...WINDOW_FLAGS,
  inp_data_format: toggle(1, "0: DWH, 1: WHD"),
  out_data_format: toggle(1, "the same as the input's"),
  acc_shift: integer(-7, "no kernel uses it"),
  inp_precision: precision(16),
  out_precision: precision(undefined, "by default the input's"),
};

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const { kernel_name, inp_precision, input_channels } = settings;
  const kernel = findKernel(kernel_name, spell(inp_precision));
  const { type } = PRECISIONS[inp_precision];
  checkAgrees("out_precision", settings.out_precision, type, kernel);
  rig.call(kernel, {
    ...settings,
    p_inp: rig.input(type, dense(settings.input_height, settings.input_width, input_channels)),
    p_out: rig.output(type, dense(settings.out_height, settings.out_width, input_channels)),
    p_scratch: rig.scratch(`xa_nn_${kernel_name}_getsize`, { ...settings, out_precision: inp_precision }),
  });
}

export const pool = frameTestbench("average and maximum pooling", FLAGS, wire);
