import type { Notation } from "./syntax.ts";
import { type Integer, parseInteger, showValue } from "./values.ts";

/** The data is not what the script describes. */
export class DataMismatch extends Error {
  readonly offset: number;

  constructor(offset: number, message: string) {
    super(message);
    this.offset = offset;
  }
}

/** Reads the parts of the data that commands match. */
export class Cursor {
  readonly bytes: Buffer;
  position = 0;
  private readonly ignoreWhitespace: boolean;

  constructor(bytes: Buffer, ignoreWhitespace: boolean) {
    this.bytes = bytes;
    this.ignoreWhitespace = ignoreWhitespace;
    this.skipIgnored();
  }

  get isAtEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** -1 at the end. */
  peek(): number {
    return this.position < this.bytes.length ? (this.bytes[this.position] ?? -1) : -1;
  }

  readSpace(): void {
    const start = this.position;
    this.skipIgnored();
    if (this.position === start && !this.accept(SPACE)) throw this.expected("a space");
  }

  readNewline(): void {
    this.skipIgnored();
    if (!this.accept(LINE_FEED)) throw this.expected("a new line");
    this.skipIgnored();
  }

  readText(text: string): void {
    if (this.textOf(this.position, this.position + text.length) !== text)
      throw this.expected(showValue(text));
    this.position += text.length;
  }

  readInteger(): Integer {
    const start = this.position;
    const isNegative = this.accept(MINUS);
    const magnitude = this.readDigits("an integer");
    if (isNegative && magnitude === 0) throw new DataMismatch(start, "zero has no minus sign");
    if (magnitude > Number.MAX_SAFE_INTEGER) return parseInteger(this.textOf(start, this.position));
    return isNegative ? -magnitude : magnitude;
  }

  /** `isNormalised` is false for scientific notation with other than one non-zero digit before a point. */
  readFloat(notation: Notation): { text: string; decimals: number; isNormalised: boolean } {
    const start = this.position;
    this.accept(MINUS);
    const whole = this.readDigits("a number");
    let decimals = 0;
    if (this.accept(POINT)) {
      for (; isDigit(this.peek()); this.position++) decimals++;
      if (decimals === 0) throw this.expected("a digit after the point");
    }
    const hasExponent = notation !== "FIXED" && (this.accept(UPPER_E) || this.accept(LOWER_E));
    if (hasExponent) {
      if (!this.accept(MINUS)) this.accept(PLUS);
      this.readDigits("the exponent's digits");
    } else if (notation === "SCIENTIFIC") throw this.expected("an exponent");
    const isNormalised = !hasExponent || (whole >= 1 && whole <= 9 && decimals > 0);
    return { text: this.textOf(start, this.position), decimals, isNormalised };
  }

  textOf(start: number, end: number): string {
    return this.bytes.toString("latin1", start, end);
  }

  expected(wanted: string): DataMismatch {
    const [ahead = ""] = this.textOf(this.position, this.position + 20).split(/(?<=\n)/);
    const found = this.isAtEnd ? "the end of the data" : showValue(ahead);
    return new DataMismatch(this.position, `expected ${wanted}, but found ${found}${hintFor(ahead)}`);
  }

  /** Exact up to the largest safe integer, and beyond it otherwise. */
  private readDigits(wanted: string): number {
    const { bytes, position: start } = this;
    let end = start;
    let value = 0;
    for (; end < bytes.length; end++) {
      const digit = (bytes[end] ?? 0) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (end === start) throw this.expected(wanted);
    if (bytes[start] === ZERO && end - start > 1)
      throw new DataMismatch(start, "leading zeros are not allowed");
    this.position = end;
    return value;
  }

  private accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  private skipIgnored(): void {
    if (this.ignoreWhitespace) while (BLANKS.includes(this.peek())) this.position++;
  }
}

/** Test data stays bytes, so how it was saved is a fault; but the message can name it. */
function hintFor(ahead: string): string {
  if (ahead.startsWith("\r")) return " (a Windows line end: save the data with LF)";
  if (ahead.startsWith("\xef\xbb\xbf")) return " (a byte-order mark: save the data without one)";
  const isUtf16 = ["\xff\xfe", "\xfe\xff", "\0"].some((start) => ahead.startsWith(start));
  return isUtf16 ? " (it looks like UTF-16: save the data as UTF-8)" : "";
}

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const UPPER_E = 0x45;
const LOWER_E = 0x65;
const BLANKS = [SPACE, 0x09, 0x0b, 0x0c, 0x0d];
