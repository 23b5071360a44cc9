// gemmlowp's transcendental functions, on lanes of i16 or i32. Arguments have `integerBits`; results are fractions.
// Every rounding step is part of the contract, so none may be reordered.

import {
  almostOne,
  constant,
  multiply,
  roundingShiftUnsigned,
  saturatingShiftLeft,
  shiftUnsigned,
  splat,
  valueBits,
  withSignOf,
} from "./fixed-point";

const ONE_HALF = 1 << 30;
const ONE_THIRD = 715827883;
const ONE_EIGHTH = 1 << 28;
const EXP_MINUS_ONE_EIGHTH = 1895147668;

// These three have two integer bits.
const ONE = 1 << 29;
const FORTY_EIGHT_SEVENTEENTHS = 1515870810;
const MINUS_THIRTY_TWO_SEVENTEENTHS = -1010580540;

/** exp of a fraction in [-1/4, 0), by Taylor's series around -1/8. */
@inline
function expOfLastQuarter<T>(fraction: v128): v128 {
  const x = v128.add<T>(fraction, constant<T>(ONE_EIGHTH));
  const square = multiply<T>(x, x);
  const highTerms = v128.add<T>(roundingShiftUnsigned<T>(multiply<T>(square, square), 2), multiply<T>(square, x));
  const curve = roundingShiftUnsigned<T>(v128.add<T>(multiply<T>(highTerms, constant<T>(ONE_THIRD)), square), 1);
  const centre = constant<T>(EXP_MINUS_ONE_EIGHTH);
  const offset = multiply<T>(centre, v128.add<T>(x, curve));
  return sizeof<T>() == 2 ? i16x8.add_sat_s(centre, offset) : i32x4.add(centre, offset);
}

/**
 * Multiplies by `factor`, which is exp(-2^bit / 4), where that bit of `quarters` is set. Adding the product with
 * `factor - 1` rounds alike, and keeps the choice out of the chain of products.
 */
@inline
function applyFactor<T>(result: v128, quarters: v128, bit: i32, factor: i32): v128 {
  const isSet = v128.shr<T>(v128.shl<T>(quarters, valueBits<T>() - bit), valueBits<T>());
  return v128.add<T>(result, multiply<T>(result, v128.and(constant<T>(factor + i32.MIN_VALUE), isSet)));
}

/** exp(x) for x <= 0. Each bit of the number of whole quarters in x stands for one factor. */
function fixedExp<T>(x: v128, integerBits: i32): v128 {
  const quarterBits = valueBits<T>() - integerBits - 2;
  const remainder = v128.or(x, splat<T>(-1 << quarterBits));
  const quarters = v128.shr<T>(v128.sub<T>(remainder, x), quarterBits);
  let result = expOfLastQuarter<T>(v128.shl<T>(remainder, integerBits));
  result = applyFactor<T>(result, quarters, 0, 1672461947);
  result = applyFactor<T>(result, quarters, 1, 1302514674);
  result = applyFactor<T>(result, quarters, 2, 790015084);
  result = applyFactor<T>(result, quarters, 3, 290630308);
  result = applyFactor<T>(result, quarters, 4, 39332535);
  if (integerBits > 3) result = applyFactor<T>(result, quarters, 5, 720401);
  if (integerBits > 4) result = applyFactor<T>(result, quarters, 6, 242);
  // Any higher bit means x < -32, which gives 0.
  const zero = splat<T>(0);
  const isInRange = v128.eq<T>(v128.shr<T>(quarters, 7), zero);
  return v128.or(v128.and(result, isInRange), shiftUnsigned<T>(v128.eq<T>(x, zero), 1));
}

/** 2 / (1 + x) with two integer bits, for a fraction x >= 0, by three of Newton's steps. */
function twoOverOnePlus<T>(x: v128): v128 {
  const divisor = v128.add<T>(shiftUnsigned<T>(x, 1), constant<T>(ONE_HALF));
  const slope = multiply<T>(divisor, constant<T>(MINUS_THIRTY_TWO_SEVENTEENTHS));
  let estimate = v128.add<T>(constant<T>(FORTY_EIGHT_SEVENTEENTHS), slope);
  for (let step = 0; step < 3; step++) {
    const error = v128.sub<T>(constant<T>(ONE), multiply<T>(divisor, estimate));
    estimate = v128.add<T>(estimate, v128.shl<T>(multiply<T>(estimate, error), 2));
  }
  return estimate;
}

/** 1 / (1 + x) for a fraction x >= 0. */
@inline
export function oneOverOnePlus<T>(x: v128): v128 {
  return saturatingShiftLeft<T>(twoOverOnePlus<T>(x), 1);
}


@inline
export function fixedSigmoid<T>(x: v128, integerBits: i32): v128 {
  const ofMagnitude = oneOverOnePlus<T>(fixedExp<T>(v128.neg<T>(v128.abs<T>(x)), integerBits));
  const zero = splat<T>(0);
  const mirrored = v128.bitselect(v128.sub<T>(almostOne<T>(), ofMagnitude), ofMagnitude, v128.lt<T>(x, zero));
  return v128.bitselect(constant<T>(ONE_HALF), mirrored, v128.eq<T>(x, zero));
}

/** tanh |x| = 2 / (1 + exp(-2|x|)) - 1. One more integer bit doubles the argument. */
@inline
export function fixedTanh<T>(x: v128, integerBits: i32): v128 {
  const quotient = twoOverOnePlus<T>(fixedExp<T>(v128.neg<T>(v128.abs<T>(x)), integerBits + 1));
  const ofMagnitude = saturatingShiftLeft<T>(v128.sub<T>(quotient, constant<T>(ONE)), 2);
  return v128.andnot(withSignOf<T>(ofMagnitude, x), v128.eq<T>(x, splat<T>(0)));
}

// Exported apart, because the compiler takes an exported function of vectors for an entry point, and warns.
export { fixedExp };
