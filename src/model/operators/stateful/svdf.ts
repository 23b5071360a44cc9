import { vectorCube, type Bias, type FloatStage, type QuantizedStage } from "../../../kernels/engine/description.js";
import { prepareOutputStage } from "../../../kernels/engine/index.js";
import { ElementType } from "../../../runtime/generated/abi.js";
import { storeArray, storeIntegers } from "../../../runtime/space.js";
import type { Tensor } from "../../tensor.js";
import { COSTS } from "../linear/layer.js";
import type { Operator, Preparation } from "../operator.js";
import { activationRange, scalingOf } from "../quantization.js";
import { outputLike } from "../shape/moving.js";
import { constantOperand, prepareProduct, stack, stateOperand, weightsOperand } from "./recurrent.js";

const OPTIONS = { rank: 0, activation: 1 };
const INPUTS = { featureWeights: 1, timeWeights: 2, bias: 3, state: 4 };
const NO_ACTIVATION = 0;
const SUM_BYTES = 4;

/** From sums of `input` times `weights` to `output`. Unlike a dense layer's, the factor is all in float32. */
function stageOf(
  op: Preparation,
  [input, weights, output]: readonly Tensor[],
  bias: Bias | null,
  zeroPoint: number,
  activation: number,
): QuantizedStage | FloatStage {
  if (output.type === "float32") return { kind: "float", bias, ...activationRange(op, activation, output) };
  const { multiplier, shift } = scalingOf(op, Math.fround(Math.fround(input.scale * weights.scale) / output.scale));
  return {
    kind: "quantized",
    sumBits: 32,
    bias,
    multipliers: storeIntegers(op.temporary, [multiplier]),
    shifts: storeIntegers(op.temporary, [shift]),
    perChannel: false,
    zeroPoint,
    ...activationRange(op, NO_ACTIVATION, output),
  };
}

export const svdf: Operator = {
  name: "SVDF",
  types: ["int8", "float32"],
  note: "With int8 data the state is int8 or int16, and, as in TFLM, the fused activation is not applied.",
  prepare(op) {
    op.checkCounts(5);
    const options = op.options("SVDF");
    const input = op.input(0);
    op.checkRank(input, 2);
    op.checkRank(op.peek(INPUTS.timeWeights), 2);
    const [batches, length] = input.shape;
    const [filters, memory] = op.peek(INPUTS.timeWeights).shape;
    const rank = options.int(OPTIONS.rank);
    const units = filters / rank;
    if (rank < 1 || !Number.isInteger(units)) op.invalid(`its rank ${rank} does not divide its ${filters} filters`);
    const isFloat = input.type === "float32";
    const output = outputLike(op, input, [batches, units]);
    op.checkQuantized(input, output);
    const state = stateOperand(op, INPUTS.state, batches * filters * memory, input.type, isFloat ? "float32" : "int16");
    const featureWeights = weightsOperand(op, INPUTS.featureWeights, input.type, [filters, length]);
    const timeWeights = weightsOperand(op, INPUTS.timeWeights, state.type, [filters, memory]);
    const biasType = isFloat ? "float32" : "int32";
    const bias = op.has(INPUTS.bias) ? stack(op, [constantOperand(op, INPUTS.bias, biasType, [units])]) : null;
    op.countMacs(state.count);
    op.countOperations(batches * COSTS.call);

    // The state's zero point is added after the features are clamped.
    const featureStage = stageOf(op, [input, featureWeights, state], null, 0, NO_ACTIVATION);
    const product = prepareProduct(op, input, [featureWeights], state.elementType, featureStage);
    const finish = prepareOutputStage(
      op.space,
      isFloat ? ElementType.Float32 : ElementType.Int32,
      vectorCube(output.elementType, batches, units),
      stageOf(op, [state, timeWeights, output], bias, output.zeroPoint, options.byte(OPTIONS.activation)),
    );

    const weights = storeArray(op.space, timeWeights.data);
    const featureBytes = filters * state.elementBytes;
    const features = op.scratch(batches * featureBytes);
    const sums = op.scratch(SUM_BYTES * output.count);
    const scratch = op.scratch(Math.max(product.scratchBytes, finish.scratchBytes));
    const { wasm } = op.runtime;
    return () => {
      product.run(features.address, input.address, scratch.address);
      for (let batch = 0; batch < batches; batch++) {
        wasm.advanceSvdf(
          state.elementType,
          sums.address + batch * units * SUM_BYTES,
          state.address + batch * featureBytes * memory,
          features.address + batch * featureBytes,
          weights,
          units,
          rank,
          memory,
          state.zeroPoint,
        );
      }
      finish.run(output.address, sums.address, scratch.address);
    };
  },
};
