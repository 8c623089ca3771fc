import { type ByteWindow, IS_SPACE } from "./window.ts";

export type Tolerance = { absolute: number; relative: number };

/** A longer token is not a number. The format asks for 30 digits on each side of the point. */
export const MAX_FLOAT_BYTES = 4096;

/**
 * A quick estimate of the token in view, which stays in view and ends at `tokenEnd`. NaN when it does not follow
 * the format's grammar for floats; Infinity when only a full conversion can tell its value.
 */
export function scanFloat(window: ByteWindow): number {
  if (window.isLow(MAX_FLOAT_BYTES + 1)) window.refill();
  const { bytes, position: start } = window;
  const end = Math.min(window.end, start + MAX_FLOAT_BYTES + 1);
  let index = start;
  const isNegative = bytes[index] === MINUS;
  if (isNegative || bytes[index] === PLUS) index++;

  const digitsStart = index;
  let significand = 0;
  let point = -1;
  for (; index < end; index++) {
    const digit = (bytes[index] ?? 0) - ZERO;
    if (digit >= 0 && digit <= 9) significand = significand * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = index;
    else break;
  }
  if (index - digitsStart <= (point < 0 ? 0 : 1)) return Number.NaN;
  let scale = point < 0 ? 0 : point + 1 - index;

  if (index < end && ((bytes[index] ?? 0) | 0x20) === LOWER_E) {
    const sign = bytes[++index];
    if (sign === MINUS || sign === PLUS) index++;
    const exponentStart = index;
    let exponent = 0;
    for (; index < end && isDigit(bytes[index] ?? 0); index++)
      exponent = exponent * 10 + (bytes[index] ?? 0) - ZERO;
    if (index === exponentStart) return Number.NaN;
    scale += sign === MINUS ? -exponent : exponent;
  }
  if (index - start > MAX_FLOAT_BYTES || (index < end && !IS_SPACE[bytes[index] ?? 0])) return Number.NaN;
  window.tokenEnd = index;
  const power = POWERS_OF_TEN[Math.abs(scale)];
  if (power === undefined) return Number.POSITIVE_INFINITY;
  const magnitude = scale < 0 ? significand / power : significand * power;
  return isNegative ? -magnitude : magnitude;
}

/** `estimate` is what `scanFloat` has just made of the answer's token. */
export function isCloseEnough(
  answer: ByteWindow,
  estimate: number,
  output: ByteWindow,
  tolerance: Tolerance,
): boolean {
  const actual = scanFloat(output);
  if (Number.isNaN(actual)) return false;
  const slack = ESTIMATE_ERROR * (Math.abs(estimate) + Math.abs(actual));
  if (isWithin(Math.abs(actual - estimate) + slack, estimate, tolerance)) return true;

  // Near the boundary, or beyond it, the correctly rounded values decide.
  const [expectedText, actualText] = [tokenOf(answer), tokenOf(output)];
  if (expectedText.toLowerCase() === actualText.toLowerCase()) return true;
  const expected = Number(expectedText);
  return isWithin(Math.abs(Number(actualText) - expected), expected, tolerance);
}

// Without the first test, an answer that overflows would accept anything under a relative tolerance.
const isWithin = (error: number, expected: number, { absolute, relative }: Tolerance): boolean =>
  Number.isFinite(error) && (error <= absolute || error <= relative * Math.abs(expected));

const tokenOf = (window: ByteWindow): string =>
  Buffer.from(window.bytes.subarray(window.position, window.tokenEnd)).toString("latin1");

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/** Two roundings for each of the 308 digits that a double can gather stay below this. */
const ESTIMATE_ERROR = 1e-13;
const POWERS_OF_TEN = Float64Array.from({ length: 291 }, (_, power) => Number(`1e${power}`));
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LOWER_E = 0x65;
