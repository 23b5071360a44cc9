// How precision flags spell the name of a kernel.
import * as codes from "../../kernels/precision.js";
import type { ArrayType } from "../../runtime/arrays.js";
import type { Range } from "../../runtime/random.js";
import { PROTOTYPES, findPrototype, isSizeQuery, type Prototype } from "../prototypes.js";
import { choice, misuse, type Flag } from "./flags.js";

interface Precision {
  readonly spelling: string;
  readonly type: ArrayType;
  /** Of random data, where it is not all that the type holds. */
  readonly range?: Range;
}

export const PRECISIONS: Readonly<Record<number, Precision>> = {
  [codes.PREC_8]: { spelling: "8", type: Int8Array },
  [codes.PREC_16]: { spelling: "16", type: Int16Array },
  // -8..8 in Q6.25: beyond that, sigmoid and tanh are flat.
  [codes.PREC_32]: { spelling: "32", type: Int32Array, range: [-(2 ** 28), 2 ** 28] },
  [codes.PREC_64]: { spelling: "64", type: BigInt64Array },
  [codes.PREC_BOOL]: { spelling: "bool", type: Int8Array, range: [0, 1] },
  [codes.PREC_F32]: { spelling: "f32", type: Float32Array },
  [codes.PREC_ASYM8U]: { spelling: "asym8u", type: Uint8Array },
  [codes.PREC_ASYM8S]: { spelling: "asym8s", type: Int8Array },
  [codes.PREC_SYM8S]: { spelling: "sym8s", type: Int8Array, range: [-127, 127] },
  [codes.PREC_ASYM16S]: { spelling: "asym16s", type: Int16Array },
  [codes.PREC_SYM16S]: { spelling: "sym16s", type: Int16Array },
  [codes.PREC_ASYM32S]: { spelling: "asym32s", type: Int32Array },
};

export function precision<T extends number | undefined>(fallback: T, about = ""): Flag<T | number> {
  return { ...choice<T | number>(fallback, Object.keys(PRECISIONS).map(Number), about), takes: "CODE" };
}

export function spell(code: number): string {
  return PRECISIONS[code].spelling;
}

/** Beside sym8s weights, each of the three codes for 16 bits means sym16s. */
export function besideWeights(weights: number, code: number): number {
  return weights === codes.PREC_SYM8S && PRECISIONS[code].type === Int16Array ? codes.PREC_SYM16S : code;
}

/** Random biases stay small, so that they neither drown the products nor overflow a sum. */
export function biasRange(type: ArrayType): Range | undefined {
  return type === Int32Array || type === BigInt64Array ? [-32768, 32767] : undefined;
}

/** The first kernel that exists among `xa_nn_STEM_SUFFIX`. */
export function findKernel(stem: string, ...suffixes: string[]): Prototype {
  const prefix = `xa_nn_${stem}_`;
  for (const suffix of suffixes) {
    const kernel = findPrototype(prefix + suffix);
    if (kernel) return kernel;
  }
  const known = PROTOTYPES.filter((kernel) => kernel.name.startsWith(prefix) && !isSizeQuery(kernel));
  const variants = known.map(({ name }) => name.slice(prefix.length)).join(", ");
  misuse(`the flags name no kernel: there is no ${prefix}${suffixes[0]}, only the variants ${variants}`);
}

/** For a precision that takes no part in a kernel's name: if it is given, it must be the kernel's. */
export function checkAgrees(flag: string, code: number | undefined, type: ArrayType, kernel: { name: string }): void {
  if (code !== undefined && PRECISIONS[code].type !== type) {
    misuse(`the flags name no kernel: -${flag} is ${code} (${spell(code)}), but ${kernel.name} has ${type.name} there`);
  }
}
