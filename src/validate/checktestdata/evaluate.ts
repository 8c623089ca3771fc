// Expressions and tests become closures once, so that the loop over the data walks no tree.
import type { Cursor } from "./cursor.ts";
import type { Comparison, Expression, Test, Variable } from "./syntax.ts";
import { arithmetic, asInteger, asString, compareValues, type Value } from "./values.ts";
import { areUnique, type Index, NO_INDEX, type Slot } from "./variables.ts";

/** What one run of a script works on. */
export type Scope = { cursor: Cursor; slotOf(name: string): Slot };

export function compileExpression(expression: Expression, scope: Scope): () => Value {
  switch (expression.kind) {
    case "constant": {
      const { value } = expression;
      return () => value;
    }
    case "variable": {
      const [slot, index] = [scope.slotOf(expression.name), compileIndex(expression, scope)];
      return () => slot.get(index());
    }
    case "length": {
      const text = compileExpression(expression.text, scope);
      return () => asString(text()).length;
    }
    case "arithmetic": {
      const [left, right] = [
        compileExpression(expression.left, scope),
        compileExpression(expression.right, scope),
      ];
      return () => arithmetic(expression.operator, left(), right());
    }
  }
}

export function compileAssignment(target: Variable, scope: Scope): (value: Value) => void {
  const [slot, index] = [scope.slotOf(target.name), compileIndex(target, scope)];
  return (value) => slot.set(index(), value);
}

export function compileTest(test: Test, scope: Scope): () => boolean {
  const { cursor } = scope;
  switch (test.kind) {
    case "not": {
      const holds = compileTest(test.test, scope);
      return () => !holds();
    }
    case "and":
    case "or": {
      const [left, right] = [compileTest(test.left, scope), compileTest(test.right, scope)];
      return test.kind === "and" ? () => left() && right() : () => left() || right();
    }
    case "comparison": {
      const [left, right] = [compileExpression(test.left, scope), compileExpression(test.right, scope)];
      const holds = COMPARISONS[test.operator];
      return () => holds(compareValues(left(), right()));
    }
    case "at-end":
      return () => cursor.isAtEnd;
    case "next-in": {
      const characters = compileExpression(test.characters, scope);
      return () => asString(characters()).includes(String.fromCharCode(cursor.peek()));
    }
    case "unique": {
      const slots = test.names.map((name) => scope.slotOf(name));
      return () => areUnique(slots);
    }
    case "in-array": {
      const [slot, value] = [scope.slotOf(test.name), compileExpression(test.value, scope)];
      return () => slot.holds(value());
    }
  }
}

function compileIndex(variable: Variable, scope: Scope): () => Index {
  const indices = variable.indices.map((index) => compileExpression(index, scope));
  const [first] = indices;
  if (!first) return () => NO_INDEX;
  return indices.length === 1
    ? () => asInteger(first())
    : () => indices.map((index) => asInteger(index())).join();
}

const COMPARISONS = {
  "<": (order) => order < 0,
  ">": (order) => order > 0,
  "<=": (order) => order <= 0,
  ">=": (order) => order >= 0,
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
} satisfies Record<Comparison, (order: number) => boolean>;
