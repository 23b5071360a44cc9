import { refuse } from "./errors.js";

/** TFLM's two ways to requantize: its default, and its build option `TFLITE_SINGLE_ROUNDING`. */
export type Rounding = "double" | "single";

/** The two builds of the kernels. Their integer results are identical. */
export type Simd = "standard" | "relaxed";

export interface NNOptions {
  /** How to requantize. Default: `"double"`. */
  rounding?: Rounding;
  /** `"auto"`, the default, takes the relaxed build where it is exact. Forcing it elsewhere throws. */
  simd?: "auto" | Simd;
  /** Also refuse what only the DSP refuses: alignment, multiples of 4, stride limits. Default: `false`. */
  strict?: boolean;
  /** Throw a `XannError` where a kernel would return -1. Default: `false`. */
  throwOnError?: boolean;
  /** Threads for large layers, the caller's included: 1 (the default) to 64. `nn.threads` tells how many are live. */
  threads?: number;
  /** The heap's limit, from 256 KiB to 2 GiB. The default is 1 GiB, halved until the engine grants it. */
  maxHeapBytes?: number;
  /** A `WebAssembly.Module` of `xann/standard.wasm` or `xann/relaxed.wasm`, for hosts that forbid compiling. */
  // Not typed so, because a Node project without the DOM's types has no such name.
  module?: object;
}

export type Settings = NNOptions & Required<Omit<NNOptions, "maxHeapBytes" | "module">>;

type Rule = [test: (value: unknown) => boolean, wording: string];

function oneOf(...choices: unknown[]): Rule {
  return [(value) => choices.includes(value), `be ${choices.map((choice) => JSON.stringify(choice)).join(" or ")}`];
}

function integerIn(lowest: number, highest: number): Rule {
  return [
    (value) => Number.isInteger(value) && (value as number) >= lowest && (value as number) <= highest,
    `be an integer in ${lowest}..${highest}`,
  ];
}

export function resolveOptions(options: NNOptions): Settings {
  const rules: Record<keyof NNOptions, Rule> = {
    rounding: oneOf("double", "single"),
    simd: oneOf("auto", "standard", "relaxed"),
    strict: oneOf(false, true),
    throwOnError: oneOf(false, true),
    threads: integerIn(1, 64),
    maxHeapBytes: integerIn(2 ** 18, 2 ** 31),
    module: [(value) => value instanceof WebAssembly.Module, "be a WebAssembly.Module"],
  };
  if (typeof options !== "object" || options === null) refuse("options", options, "be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) refuse("an option's name", name, `be one of ${Object.keys(rules).join(", ")}`);
    const [test, wording] = rules[name as keyof NNOptions];
    if (value !== undefined && !test(value)) refuse(`the option ${name}`, value, wording);
  }
  const { rounding = "double", simd = "auto", strict = false, throwOnError = false, threads = 1 } = options;
  return { ...options, rounding, simd, strict, throwOnError, threads };
}
