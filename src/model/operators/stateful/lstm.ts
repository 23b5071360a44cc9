import type { Constant, Tensor } from "../../tensor.js";
import { COSTS } from "../linear/layer.js";
import type { Operator, Preparation } from "../operator.js";
import { activationName, checkSymmetric } from "../quantization.js";
import { outputLike } from "../shape/moving.js";
import { gateStage, prepareAdvance } from "./lstm-arithmetic.js";
import { constantOperand, prepareProduct, stack, stateOperand, weightsOperand } from "./recurrent.js";

const OPTIONS = { activation: 0, cellClip: 1, isTimeMajor: 3, isDiagonal: 5 };
const TANH = 4;
/** The first of each group of inputs. A group lists the input gate, the forget gate, the cell and the output gate. */
const INPUTS = { weights: 1, recurrentWeights: 5, biases: 12, hidden: 18, cell: 19 };
/** The kernels want the three sigmoid gates side by side. */
const GATE_ORDER = [0, 1, 3, 2];
const OPERATIONS_PER_UNIT = 40;

/** TFLM has none of these variants either. */
function checkVariant(op: Preparation): void {
  const options = op.options("UnidirectionalSequenceLSTM");
  const activation = options.byte(OPTIONS.activation);
  const hasAny = (...inputs: number[]): boolean => inputs.some((index) => op.has(index));
  if (activation !== TANH) op.unsupported(`the activation ${activationName(activation)}`);
  if (options.bool(OPTIONS.isDiagonal)) op.unsupported("diagonal_recurrent_tensors");
  if (!op.has(INPUTS.weights)) op.unsupported("a coupled input and forget gate (CIFG)");
  if (hasAny(9, 10, 11)) op.unsupported("a peephole connection");
  if (hasAny(16, 17)) op.unsupported("a projection");
  if (hasAny(20, 21, 22, 23)) op.unsupported("layer normalization");
}

function readGates(
  op: Preparation,
  input: Tensor,
  units: number,
): Record<"weights" | "recurrent" | "biases", Constant[]> {
  const weightType = input.type === "float32" ? "float32" : "int8";
  const biasType = input.type === "int8" ? "int32" : input.type === "int16" ? "int64" : "float32";
  const matrices = (first: number, length: number): Constant[] =>
    GATE_ORDER.map((gate) => weightsOperand(op, first + gate, weightType, [units, length]));
  return {
    weights: matrices(INPUTS.weights, input.shape[2]),
    recurrent: matrices(INPUTS.recurrentWeights, units),
    biases: GATE_ORDER.map((gate) => constantOperand(op, INPUTS.biases + gate, biasType, [units])),
  };
}

export const unidirectionalSequenceLstm: Operator = {
  name: "UNIDIRECTIONAL_SEQUENCE_LSTM",
  types: ["int8", "int16", "float32"],
  note: "Time-major or batch-major. No peepholes, projection, layer normalization or coupled gates.",
  prepare(op) {
    op.checkCounts([20, 24]);
    checkVariant(op);
    const options = op.options("UnidirectionalSequenceLSTM");
    const input = op.input(0);
    op.checkRank(input, 3);
    op.checkQuantized(input);
    op.checkRank(op.peek(INPUTS.weights), 2);
    const [units] = op.peek(INPUTS.weights).shape;
    const [outer, inner] = input.shape;
    const isTimeMajor = options.bool(OPTIONS.isTimeMajor);
    const [steps, batches] = isTimeMajor ? [outer, inner] : [inner, outer];
    const output = outputLike(op, input, [outer, inner, units]);
    const hidden = stateOperand(op, INPUTS.hidden, batches * units, input.type);
    const cell = stateOperand(op, INPUTS.cell, batches * units, input.type === "float32" ? "float32" : "int16");
    checkSymmetric(op, input, hidden, cell);
    op.countOperations(steps * batches * (COSTS.call + OPERATIONS_PER_UNIT * units));

    const { weights, recurrent, biases } = readGates(op, input, units);
    const inputStage = gateStage(op, input, weights, stack(op, biases));
    const recurrentStage = gateStage(op, hidden, recurrent, null);
    const inputProduct = prepareProduct(op, input, weights, cell.elementType, inputStage);
    const recurrentProduct = prepareProduct(op, hidden, recurrent, cell.elementType, recurrentStage, steps);
    const advance = prepareAdvance(op, hidden, cell, units, options.float(OPTIONS.cellClip));

    const hiddenBytes = units * hidden.elementBytes;
    const cellBytes = units * cell.elementBytes;
    const gateBytes = GATE_ORDER.length * cellBytes;
    const inputSums = op.scratch(steps * batches * gateBytes);
    const recurrentSums = op.scratch(batches * gateBytes);
    const scratch = op.scratch(Math.max(inputProduct.scratchBytes, recurrentProduct.scratchBytes));
    const { wasm } = op.runtime;
    return () => {
      // The input's share of the gates does not depend on the state, so all steps make one matrix product.
      inputProduct.run(inputSums.address, input.address, scratch.address);
      for (let step = 0; step < steps; step++) {
        recurrentProduct.run(recurrentSums.address, hidden.address, scratch.address);
        for (let batch = 0; batch < batches; batch++) {
          const row = isTimeMajor ? step * batches + batch : batch * steps + step;
          const hiddenRow = hidden.address + batch * hiddenBytes;
          const gates = inputSums.address + row * gateBytes;
          advance(hiddenRow, cell.address + batch * cellBytes, gates, recurrentSums.address + batch * gateBytes);
          wasm.moveBytes(output.address + row * hiddenBytes, hiddenRow, hiddenBytes);
        }
      }
    };
  },
};
