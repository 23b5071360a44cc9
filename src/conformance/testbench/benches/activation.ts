import { PREC_F32 } from "../../../kernels/precision.js";
import { clamp } from "../../../runtime/numbers.js";
import { naturalRange } from "../../../runtime/random.js";
import { choice, count, float, integer, type Settings } from "../flags.js";
import { dense } from "../layout.js";
import { PRECISIONS, findKernel, precision, spell } from "../precisions.js";
import type { Rig } from "../rig.js";
import { frameTestbench } from "../testbench.js";

const ACTIVATIONS = "sigmoid tanh relu relu_std relu1 relu6 activation_min_max softmax hard_swish prelu leaky_relu";

const FLAGS = {
  activation: choice<string>("sigmoid", ACTIVATIONS.split(" ")),
  num_elements: count(32),
  inp_precision: precision(32),
  out_precision: precision(32),
  relu_threshold: integer(32768, "Q16.15; divided by 32768 for float, saturated for 8 and 16 bits"),
  integer_bits: integer(3, "16-bit tanh"),
  diffmin: integer(-15, "softmax"),
  input_left_shift: integer(27, "softmax, sigmoid, tanh"),
  input_multiplier: integer(2060158080, "softmax, sigmoid, tanh"),
  input_range_radius: integer(128, "sigmoid, tanh"),
  zero_point: integer(0, "sigmoid, tanh"),
  activation_min: integer(0, "activation_min_max, quantized relu"),
  activation_max: integer(0, "activation_min_max, quantized relu"),
  activation_min_f32: float(0),
  activation_max_f32: float(0),
  input_zero_bias: integer(0),
  alpha_zero_bias: integer(0),
  out_zero_bias: integer(0),
  alpha_multiplier: integer(0x40000000),
  reluish_multiplier: integer(0x40000000, "hard_swish takes the upper 16 bits of a value above 32767"),
  out_multiplier: integer(0x40000000, "likewise"),
  alpha_shift: integer(0),
  reluish_shift: integer(0),
  out_shift: integer(0),
};

function toQ15(multiplier: number): number {
  return multiplier > 32767 ? multiplier >> 16 : multiplier;
}

function wire(rig: Rig, settings: Settings<typeof FLAGS>): void {
  const { activation, num_elements, inp_precision, out_precision, relu_threshold } = settings;
  const kernel = findKernel(`vec_${activation}`, `${spell(inp_precision)}_${spell(out_precision)}`);
  const { type, range } = PRECISIONS[inp_precision];
  const p_vec = rig.input(type, dense(num_elements), range);
  const [lowest, highest] = naturalRange(p_vec);
  const needsScratch = kernel.args.some(({ dir }) => dir === "scratch");
  rig.call(kernel, {
    ...settings,
    p_vec,
    p_vec_alpha: activation === "prelu" ? rig.input(type, dense(num_elements)) : null,
    p_out: rig.output(PRECISIONS[out_precision].type, dense(num_elements)),
    p_scratch: needsScratch ? rig.scratch("get_softmax_scratch_size", { ...settings, length: num_elements }) : null,
    vec_length: num_elements,
    threshold: clamp(relu_threshold, lowest, highest),
    inp_zero_bias: settings.input_zero_bias,
    quantized_activation_min: settings.activation_min,
    quantized_activation_max: settings.activation_max,
    ...(inp_precision === PREC_F32 && {
      threshold: relu_threshold / 32768,
      activation_min: settings.activation_min_f32,
      activation_max: settings.activation_max_f32,
    }),
    ...(activation === "hard_swish" && {
      reluish_multiplier: toQ15(settings.reluish_multiplier),
      out_multiplier: toQ15(settings.out_multiplier),
    }),
  });
}

export const activation = frameTestbench("activations; a frame is the input, and for prelu then alpha", FLAGS, wire);
