// The commands that read a value from the data, check it and may keep it.
import { DataMismatch } from "./cursor.ts";
import { compileAssignment, compileExpression, type Scope } from "./evaluate.ts";
import { compileRegex, type Matcher } from "./regex.ts";
import type { Action, Range } from "./syntax.ts";
import {
  asInteger,
  asString,
  compareValues,
  parseFloatValue,
  showValue,
  type Value,
  ValueError,
} from "./values.ts";

type ActionOf<Kind> = Extract<Action, { kind: Kind }>;

export function compileInteger({ range, target }: ActionOf<"integer">, scope: Scope): () => void {
  const { cursor } = scope;
  const { min, max } = compileRange(range, scope);
  const keep = target && compileAssignment(target, scope);
  return () => {
    const start = cursor.position;
    const low = asInteger(min());
    const high = asInteger(max());
    const value = cursor.readInteger();
    if (value < low || value > high) throw outOfRange(start, value, low, high);
    keep?.(value);
  };
}

export function compileFloat(
  { range, decimals, target, notation }: ActionOf<"float">,
  scope: Scope,
): () => void {
  const { cursor } = scope;
  const { min, max } = compileRange(range, scope);
  const decimalsRange = decimals && compileRange(decimals, scope);
  const keep = target && compileAssignment(target, scope);
  return () => {
    const start = cursor.position;
    const float = cursor.readFloat(notation);
    if (decimalsRange) {
      const [fewest, most] = [asInteger(decimalsRange.min()), asInteger(decimalsRange.max())];
      if (fewest < 0 || fewest > most) throw new ValueError(`${fewest} to ${most} is no range of decimals.`);
      if (!float.isNormalised) throw new DataMismatch(start, "expected one digit, not 0, before the point");
      if (float.decimals < fewest || float.decimals > most) {
        throw new DataMismatch(start, `expected ${fewest} to ${most} decimals, but found ${float.decimals}`);
      }
    }
    const [value, low, high] = [parseFloatValue(float.text), min(), max()];
    if (compareValues(value, low) < 0 || compareValues(value, high) > 0)
      throw outOfRange(start, value, low, high);
    keep?.(value);
  };
}

export function compileMatch({ pattern, target }: ActionOf<"regex">, scope: Scope): () => void {
  const { cursor } = scope;
  const source = compileExpression(pattern, scope);
  const keep = target && compileAssignment(target, scope);
  let last: { text: string; match: Matcher } | undefined;
  return () => {
    const text = asString(source());
    if (last?.text !== text) last = { text, match: compileRegex(text) };
    const end = last.match(cursor.bytes, cursor.position);
    if (end === null) throw cursor.expected(`a match of ${showValue(text)}`);
    keep?.(cursor.textOf(cursor.position, end));
    cursor.position = end;
  };
}

const compileRange = ({ min, max }: Range, scope: Scope) => ({
  min: compileExpression(min, scope),
  max: compileExpression(max, scope),
});

const outOfRange = (offset: number, value: Value, low: Value, high: Value) =>
  new DataMismatch(
    offset,
    `${showValue(value)} is outside the range ${showValue(low)} to ${showValue(high)}`,
  );
