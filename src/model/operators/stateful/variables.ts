// Resource variables, in which streaming models keep their past.

import { ALL_TYPES } from "../../tensor.js";
import type { Operator } from "../operator.js";

export const varHandle: Operator = {
  name: "VAR_HANDLE",
  types: ALL_TYPES,
  mainInput: null,
  prepare(op) {
    op.checkCounts(0);
    const options = op.options("VarHandle");
    op.declareResource(JSON.stringify([options.string(0), options.string(1)]));
  },
};

export const readVariable: Operator = {
  name: "READ_VARIABLE",
  types: ALL_TYPES,
  mainInput: null,
  prepare(op) {
    op.checkCounts(1);
    const output = op.output();
    const variable = op.resource(0, output);
    const { wasm } = op.runtime;
    return () => wasm.moveBytes(output.address, variable, output.byteLength);
  },
};

export const assignVariable: Operator = {
  name: "ASSIGN_VARIABLE",
  types: ALL_TYPES,
  mainInput: 1,
  prepare(op) {
    op.checkCounts(2, 0);
    const value = op.input(1);
    const variable = op.resource(0, value);
    const { wasm } = op.runtime;
    return () => wasm.moveBytes(variable, value.address, value.byteLength);
  },
};

export const callOnce: Operator = {
  name: "CALL_ONCE",
  types: [],
  mainInput: null,
  note: "Runs again after `reset()`.",
  prepare(op) {
    op.checkCounts(0, 0);
    const initialize = op.subgraph(op.options("CallOnce").int(0));
    const hasRun = op.state(1);
    const { heap } = op.runtime;
    return () => {
      if (heap.bytes[hasRun]) return;
      heap.bytes[hasRun] = 1;
      initialize();
    };
  },
};
