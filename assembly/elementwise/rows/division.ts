// Divisions of four 32-bit lanes that have no instruction. Each goes through float64, two lanes at a time.

@inline
function upperHalf(lanes: v128): v128 {
  return v128.shuffle<i64>(lanes, lanes, 1, 1);
}


@inline
function joinHalves(lower: v128, upper: v128): v128 {
  return v128.shuffle<i64>(lower, upper, 0, 2);
}


@inline
function integerQuotients(a: v128, b: v128): v128 {
  return i32x4.trunc_sat_f64x2_s_zero(f64x2.div(f64x2.convert_low_i32x4_s(a), f64x2.convert_low_i32x4_s(b)));
}

/** Rounds toward zero. No quotient of 32-bit integers is so near an integer that float64 would round onto it. */
@inline
export function divideIntegers(a: v128, b: v128): v128 {
  return joinHalves(integerQuotients(a, b), integerQuotients(upperHalf(a), upperHalf(b)));
}


@inline
function flooredQuotients(a: v128, b: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.floor(f64x2.div(f64x2.promote_low_f32x4(a), f64x2.promote_low_f32x4(b))));
}


@inline
export function floorDivide(a: v128, b: v128): v128 {
  return joinHalves(flooredQuotients(a, b), flooredQuotients(upperHalf(a), upperHalf(b)));
}

/**
 * C's `fmod` of two magnitudes, which is exact. Each round divides by the divisor times a power of two, chosen so that
 * the quotient is below 2^25: then its floor, the product and the difference are all exact in float64.
 */
function remainders(a: v128, b: v128): v128 {
  const exponentBits = f64x2.splat(Infinity);
  const divisor = f64x2.promote_low_f32x4(b);
  const significand = v128.andnot(divisor, exponentBits);
  let rest = f64x2.promote_low_f32x4(a);
  for (let unfinished = f64x2.ge(rest, divisor); v128.any_true(unfinished); unfinished = f64x2.ge(rest, divisor)) {
    const power = v128.and(f64x2.mul(rest, f64x2.splat(1.0 / 16777216)), exponentBits);
    const step = f64x2.pmax(divisor, v128.or(power, significand));
    rest = v128.bitselect(f64x2.sub(rest, f64x2.mul(f64x2.floor(f64x2.div(rest, step)), step)), rest, unfinished);
  }
  return f32x4.demote_f64x2_zero(rest);
}

/** The remainder that has the sign of the divisor. A divisor of 0 gives NaN. */
@inline
export function floorModulo(a: v128, b: v128): v128 {
  const zeros = f32x4.splat(0);
  const dividend = f32x4.abs(a);
  // All bits set is a NaN, which ends the search for a remainder at once.
  const divisor = v128.or(f32x4.abs(b), f32x4.eq(b, zeros));
  const magnitude = joinHalves(remainders(dividend, divisor), remainders(upperHalf(dividend), upperHalf(divisor)));
  const rest = v128.bitselect(f32x4.splat(NaN), v128.or(magnitude, v128.xor(a, dividend)), f32x4.ne(divisor, divisor));
  const hasWrongSign = v128.and(f32x4.ne(rest, zeros), v128.xor(f32x4.lt(b, zeros), f32x4.lt(rest, zeros)));
  return v128.bitselect(f32x4.add(rest, b), rest, hasWrongSign);
}
