import { prepareReduction, reducedShape } from "../../../kernels/basic/reduce.js";
import { Reducer } from "../../../runtime/generated/abi.js";
import type { Operator } from "../operator.js";
import { viewAlongAxis } from "./axis.js";
import { REDUCED_TYPES } from "./reductions.js";

function locate(name: string, reducer: Reducer): Operator {
  return {
    name,
    types: REDUCED_TYPES,
    note: "To int32. The axis must be constant. The first of equal values wins.",
    prepare(op) {
      op.checkCounts(2);
      const input = op.input(0);
      const output = op.output();
      op.checkType(output, "int32");
      const { axis, outer, length, inner } = viewAlongAxis(op, input);
      const { shape, elementType, elementBytes } = input;
      op.checkShape(output, reducedShape(shape, [axis], output.shape.length === shape.length));

      const walk = prepareReduction(op.space, reducer, elementType, [outer, length, inner], [outer, 1, inner]);
      const extremes = op.scratch(output.count * elementBytes);
      const { wasm } = op.runtime;
      return () => {
        wasm.reduceElements(walk, extremes.address, input.address);
        wasm.locateExtremes(elementType, output.address, input.address, extremes.address, outer, length, inner);
      };
    },
  };
}

export const argMinMaxOperators: readonly Operator[] = [
  locate("ARG_MAX", Reducer.Maximum),
  locate("ARG_MIN", Reducer.Minimum),
];
