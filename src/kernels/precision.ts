import { checkOneOf } from "./checks.js";

/** The API's codes for element types, as size queries and testbenches take them. */
export const PREC_8 = 8;
export const PREC_16 = 16;
export const PREC_32 = 32;
export const PREC_64 = 64;
export const PREC_BOOL = 1;
export const PREC_F32 = -1;
export const PREC_ASYM8U = -3;
export const PREC_ASYM8S = -4;
export const PREC_SYM8S = -5;
export const PREC_ASYM16S = -7;
export const PREC_SYM16S = -8;
export const PREC_ASYM32S = -10;

const PRECISIONS = [
  PREC_8,
  PREC_16,
  PREC_32,
  PREC_64,
  PREC_BOOL,
  PREC_F32,
  PREC_ASYM8U,
  PREC_ASYM8S,
  PREC_SYM8S,
  PREC_ASYM16S,
  PREC_SYM16S,
  PREC_ASYM32S,
];

export function checkPrecision(name: string, value: number): void {
  checkOneOf(name, value, PRECISIONS);
}
