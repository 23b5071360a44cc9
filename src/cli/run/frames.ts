import { elementCount } from "../../kernels/shape.js";
import type { Model, TensorData } from "../../model/index.js";
import { XannError } from "../../runtime/errors.js";
import { ARRAY_TYPES, LIMITS, checkLimit } from "../formats/data.js";
import type { Inputs } from "../inputs.js";
import type { Session } from "../session.js";
import { frameOf } from "./results.js";

/** Runs every frame in turn. Returns each output's values, frame after frame. */
export function runFrames(model: Model, inputs: Inputs, keepsState: boolean, session: Session): TensorData[] {
  const { frameCount } = inputs;
  const lengths = model.outputs.map(({ shape }) => frameCount * elementCount(shape));
  checkLimit(
    lengths.reduce((sum, length) => sum + length, 0),
    LIMITS.values,
    "output value",
  );
  const outputs = model.outputs.map(({ type }, index) => new ARRAY_TYPES[type](lengths[index]));

  const progress = session.progress(frameCount, "frames");
  let frame = 0;
  try {
    for (; frame < frameCount; frame++) {
      if (!keepsState) model.reset();
      model.run(
        inputs.frame(frame),
        outputs.map((values, index) => frameOf(values, model.outputs[index], frame)),
      );
      progress.advance();
    }
    return outputs;
  } catch (error) {
    throw error instanceof XannError && frameCount > 1
      ? new XannError(error.code, `frame ${frame}: ${error.message}`)
      : error;
  } finally {
    progress.stop();
  }
}
