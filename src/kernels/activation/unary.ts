// What the element-by-element functions of one array share.

import type { Space } from "../../runtime/space.js";
import type { FloatFunction } from "../../runtime/generated/abi.js";
import type { Call } from "../call.js";
import { checkPositive } from "../checks.js";
import type { Body, Status } from "../types.js";

/** An activation with no parameters. Both arrays have `vec_length` elements. */
export type Activation<Out, In = Out> = (p_out: Out, p_vec: In, vec_length: number) => Status;

/** A wasm function of `count` elements, with its parameters bound. */
export type ElementMap = (output: number, input: number, count: number) => void;

const BYTE_VALUES = 256;
/** From this length on, making a table and looking it up is faster than computing each element. */
const TABLE_PAYS_FROM = 1024;

/** The address of the table of a function of bytes, made by the function itself. */
export function tabulateBytes(space: Space, map: ElementMap): number {
  const table = space.reserve(BYTE_VALUES);
  space.runtime.wasm.listAllBytes(table);
  map(table, table, BYTE_VALUES);
  return table;
}

/** Applies a function of bytes, directly or through its table. */
export function mapBytes(call: Call, output: number, input: number, count: number, map: ElementMap): void {
  if (count < TABLE_PAYS_FROM) map(output, input, count);
  else call.wasm.lookUpBytes(output, input, count, tabulateBytes(call, map));
}

export function floatActivation(call: Call, kind: FloatFunction): Body<Activation<Float32Array>> {
  return (p_out, p_vec, vec_length) => {
    checkPositive("vec_length", vec_length);
    const output = call.output("p_out", p_out, Float32Array, vec_length);
    call.wasm.mapFloats(kind, output, call.input("p_vec", p_vec, Float32Array, vec_length), vec_length);
  };
}
