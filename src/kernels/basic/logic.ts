import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import type { Bodies, Body, Status } from "../types.js";
import { BinaryCall } from "./binary-call.js";
import { createLogic } from "./operation.js";

type Connective = (p_out: Int8Array, p_inp1: Int8Array, p_inp2: Int8Array, num_elm: number) => Status;
type Negation = (p_out: Int8Array, p_inp: Int8Array, num_elm: number) => Status;

/** Logic on bytes. Any input but 0 counts as true. */
export interface LogicKernels {
  /** 1 where both inputs are true, else 0, for `num_elm` pairs of bytes. `p_out` may be the same array as an input. */
  xa_nn_elm_logicaland_boolxbool_bool: Connective;
  /** 1 where either input is true, else 0, for `num_elm` pairs of bytes. `p_out` may be the same array as an input. */
  xa_nn_elm_logicalor_boolxbool_bool: Connective;
  /** 1 where the input is 0, else 0, for `num_elm` bytes. `p_out` may be the same array as the input. */
  xa_nn_elm_logicalnot_bool_bool: Negation;
  /** Another name for {@link xa_nn_elm_logicaland_boolxbool_bool}. */
  xa_nn_elm_logicaland_boolxbool: Connective;
  /** Another name for {@link xa_nn_elm_logicalor_boolxbool_bool}. */
  xa_nn_elm_logicalor_boolxbool: Connective;
  /** Another name for {@link xa_nn_elm_logicalnot_bool_bool}. */
  xa_nn_elm_logicalnot_bool: Negation;
}

export function logicKernels(call: Call): Bodies<LogicKernels> {
  const [and, or] = [createLogic("and"), createLogic("or")].map((operation): Body<Connective> => {
    const kernel = new BinaryCall(call, Int8Array, operation);
    return (p_out, p_inp1, p_inp2, num_elm) => kernel.dense(p_out, p_inp1, p_inp2, num_elm);
  });
  const not: Body<Negation> = (p_out, p_inp, num_elm) => {
    checkPositive("num_elm", num_elm);
    const output = call.output("p_out", p_out, Int8Array, num_elm);
    call.wasm.negateBooleans(output, call.inPlaceInput("p_inp", p_inp, Int8Array, num_elm), num_elm);
  };
  return {
    xa_nn_elm_logicaland_boolxbool_bool: and,
    xa_nn_elm_logicalor_boolxbool_bool: or,
    xa_nn_elm_logicalnot_bool_bool: not,
    xa_nn_elm_logicaland_boolxbool: and,
    xa_nn_elm_logicalor_boolxbool: or,
    xa_nn_elm_logicalnot_bool: not,
  };
}
