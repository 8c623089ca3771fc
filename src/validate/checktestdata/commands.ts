import { DataMismatch } from "./cursor.ts";
import { compileAssignment, compileExpression, compileTest, type Scope } from "./evaluate.ts";
import { compileFloat, compileInteger, compileMatch } from "./readers.ts";
import type { Command, Loop } from "./syntax.ts";
import { asInteger, asString, showValue, ValueError } from "./values.ts";

/** `current` is the command that is running, which any fault is reported at. */
export type Run = Scope & { current: Command | undefined };

export function compileBlock(commands: readonly Command[], run: Run): () => void {
  const steps = commands.map((command) => ({ command, perform: compileCommand(command, run) }));
  return () => {
    for (const { command, perform } of steps) {
      run.current = command;
      perform();
    }
  };
}

function compileCommand(command: Command, run: Run): () => void {
  const { cursor } = run;
  switch (command.kind) {
    case "space":
      return () => cursor.readSpace();
    case "newline":
      return () => cursor.readNewline();
    case "end-of-file":
      return () => {
        if (!cursor.isAtEnd) throw cursor.expected("the end of the data");
      };
    case "integer":
      return compileInteger(command, run);
    case "float":
      return compileFloat(command, run);
    case "regex":
      return compileMatch(command, run);
    case "string": {
      const text = compileExpression(command.text, run);
      return () => cursor.readText(asString(text()));
    }
    case "assert": {
      const holds = compileTest(command.test, run);
      return () => {
        if (!holds()) throw new DataMismatch(cursor.position, "the assertion does not hold");
      };
    }
    case "set": {
      const assignments = command.assignments.map(({ target, value }) => ({
        assign: compileAssignment(target, run),
        value: compileExpression(value, run),
      }));
      return () => {
        for (const { assign, value } of assignments) assign(value());
      };
    }
    case "unset":
      return () => {
        for (const name of command.names) run.slotOf(name).unset();
      };
    case "if": {
      const holds = compileTest(command.test, run);
      const [whenTrue, whenFalse] = [
        compileBlock(command.whenTrue, run),
        compileBlock(command.whenFalse, run),
      ];
      return () => (holds() ? whenTrue() : whenFalse());
    }
    case "loop":
      return compileLoop(command, run);
  }
}

function compileLoop(loop: Command & Loop, run: Run): () => void {
  const setCounter = loop.counter && compileAssignment(loop.counter, run);
  const count = "count" in loop.bound ? compileExpression(loop.bound.count, run) : null;
  const holds = "test" in loop.bound ? compileTest(loop.bound.test, run) : null;
  const separator = loop.separator && compileBlock([loop.separator], run);
  const body = compileBlock(loop.body, run);
  return () => {
    setCounter?.(0);
    const rounds = count ? asInteger(count()) : Number.POSITIVE_INFINITY;
    if (count && (rounds < 0 || rounds > MAX_ROUNDS)) {
      throw new ValueError(`a count must be from 0 to ${MAX_ROUNDS}, but this one is ${showValue(rounds)}.`);
    }
    for (let round = 0; round < rounds && (!holds || holds()); round++) {
      if (round > 0) separator?.();
      body();
      run.current = loop;
      setCounter?.(round + 1);
    }
  };
}

const MAX_ROUNDS = 2 ** 32 - 1;
