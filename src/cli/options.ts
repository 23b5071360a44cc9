import { InvalidArgumentError, Option } from "commander";

export function roundingOption(): Option {
  return new Option("--rounding <mode>", "how sums are requantized").choices(["double", "single"]).default("double");
}

/** A parser for an option's value. */
export function integerBetween(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
    if (value >= lowest && value <= highest) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

/** A parser for an option that may be given several times. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** A parser for numbers apart by commas. `rule` says in words what `test` asks of them. */
export function numberList(
  rule: string,
  test: (numbers: number[]) => boolean = () => true,
): (text: string) => number[] {
  return (text) => {
    const numbers = text.split(",").map((item) => (item.trim() === "" ? NaN : Number(item)));
    if (numbers.every(Number.isFinite) && test(numbers)) return numbers;
    throw new InvalidArgumentError(`It must be ${rule}.`);
  };
}
