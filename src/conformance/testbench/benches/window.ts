import { count, integer } from "../flags.js";

/** The sizes that convolutions and pooling have in common. */
export const WINDOW_FLAGS = {
  input_height: count(16),
  input_width: count(16),
  input_channels: count(4),
  kernel_height: count(3),
  kernel_width: count(3),
  x_stride: integer(2),
  y_stride: integer(2),
  x_padding: integer(2, "on the left"),
  y_padding: integer(2, "on the top"),
  out_height: count(16),
  out_width: count(16),
};
