// gemmlowp's and TFLM's fixed-point functions, step by step in BigInt, on values of `bits` bits.
import { highMultiply, roundingShift, saturate } from "./arithmetic.js";

const EXP_FACTORS = [1672461947n, 1302514674n, 790015084n, 290630308n, 39332535n, 720401n, 242n];

const power = (exponent: number) => 1n << BigInt(exponent);
const abs = (value: bigint) => (value < 0n ? -value : value);
const constant = (value: bigint, bits: number) => roundingShift(value, 32 - bits);

export const shiftLeft = (value: bigint, shift: number, bits = 32) => saturate(value * power(shift), bits);
export const leadingZeros = (value: bigint) => 32 - value.toString(2).length;

export function exp(a: bigint, integerBits: number, bits = 32): bigint {
  const times = (x, y) => highMultiply(x, y, bits);
  const fractionBits = bits - 1 - integerBits;
  if (a === 0n) return power(bits - 1) - 1n;
  if (a < -power(fractionBits + 5)) return 0n;
  const quarter = power(fractionBits - 2);
  const remainder = (a & (quarter - 1n)) - quarter;
  const x = shiftLeft(remainder, integerBits, bits) + power(bits - 4);
  const square = times(x, x);
  const highTerms = roundingShift(times(square, square), 2) + times(square, x);
  const curve = roundingShift(times(highTerms, constant(715827883n, bits)) + square, 1);
  const centre = constant(1895147668n, bits);
  return EXP_FACTORS.reduce(
    (result, factor, i) => ((remainder - a) & (quarter << BigInt(i)) ? times(result, constant(factor, bits)) : result),
    saturate(centre + times(centre, x + curve), bits),
  );
}

function newton(a: bigint, bits: number): bigint {
  const half = (a + power(bits - 1)) >> 1n;
  let x = constant(1515870810n, bits) + highMultiply(half, constant(-1010580540n, bits), bits);
  for (let step = 0; step < 3; step++) {
    x += shiftLeft(highMultiply(x, power(bits - 3) - highMultiply(half, x, bits), bits), 2, bits);
  }
  return x;
}

export function oneOverOnePlus(a: bigint, bits = 32): bigint {
  return shiftLeft(newton(a, bits), 1, bits);
}

export function sigmoid(a: bigint, integerBits: number, bits = 32): bigint {
  if (a === 0n) return power(bits - 2);
  const result = oneOverOnePlus(exp(-abs(a), integerBits, bits), bits);
  return a > 0n ? result : power(bits - 1) - 1n - result;
}

export function tanh(a: bigint, integerBits: number, bits = 32): bigint {
  if (a === 0n) return 0n;
  const result = shiftLeft(newton(exp(-abs(a), integerBits + 1, bits), bits) - power(bits - 3), 2, bits);
  return a > 0n ? result : -result;
}

export function inverseSquareRoot(value: bigint): [multiplier: number, shift: number] {
  if (value <= 1n) return [2 ** 31 - 1, 0];
  let shift = 11;
  for (; value >= power(29); shift++) value >>= 2n;
  const pairs = ((leadingZeros(value) - 1) >> 1) - 1;
  shift -= pairs;
  const half = roundingShift((value * power(2 * pairs)) >> 1n, 1);
  let x = power(28);
  for (let step = 0; step < 5; step++) {
    const cube = shiftLeft(highMultiply(highMultiply(x, x), x), 6);
    x = shiftLeft(highMultiply(3n * power(27), x) - highMultiply(half, cube), 3);
  }
  x = highMultiply(x, 1518500250n);
  return shift >= 0 ? [Number(x), -shift] : [Number(x * power(-shift)), 0];
}
