import type { Convolution, Task } from "../../../kernels/engine/description.js";
import type { Space } from "../../../runtime/space.js";
import type { Node } from "../../file/graph.js";

/** One group of a CONV_2D, DEPTHWISE_CONV_2D or FULLY_CONNECTED operator with constant weights. */
export interface Layer {
  readonly node: Node;
  readonly kind: "standard" | "depthwise";
  /** Its addresses stay valid as long as the model. */
  readonly convolution: Convolution;
  readonly group: number;
  readonly groups: number;
  /** The task runs once for each. */
  readonly batches: number;
  /** Memory that lasts as long as the model. */
  readonly space: Space;
}

/** Gives the task that computes a layer elsewhere, or `undefined` to leave it to the host. */
export type Accelerator = (layer: Layer) => Task | undefined;
