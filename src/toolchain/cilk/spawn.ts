// cilk_spawn. A call's operands are evaluated where they stand, and handed to the child with the call.
import { isLiteral, type Operand, type SpawnedCall } from "./call.ts";
import type { Program } from "./program.ts";
import type { Statement } from "./statements.ts";
import { erase, flatten, is, rebracket, type Tokens, textOf, wrap } from "./syntax.ts";
import { Unsure } from "./tokens.ts";

export function lowerSpawnedBlock({ head, children }: Statement): void {
  erase(head);
  wrap(children[0]?.tokens ?? [], "{ __FJ_CHILD { ", " } __FJ_RUN_CHILD }");
}

/** Edits nothing when it throws `Unsure`. */
export function lowerSpawnedCall(call: SpawnedCall, program: Program): void {
  const declaration = declarationOf(call, program);
  const operands = operandsOf(call);
  const [open, close] = program.isCpp ? cppAround(call, operands) : cAround(call, operands);
  const wrappers = operands.map((operand, index) => ({
    tokens: operand.tokens,
    around: program.isCpp ? cppOperand(call, operand, program) : cOperand(call, operand, index),
  }));

  // Only the operands are left, in their order. Everything else of the statement is now in the text round them.
  const kept = new Set(operands.flatMap(({ tokens }) => tokens));
  erase([...call.tokens, ...call.list.inner].filter((token) => token !== call.list && !kept.has(token)));
  rebracket(call.list, "", "");
  wrap(call.tokens, declaration + open, close);
  for (const { tokens, around } of wrappers) wrap(tokens, ...around);
}

function operandsOf({ target, callee, args }: SpawnedCall): Operand[] {
  const leading = callee.kind === "member" ? callee.object : callee.kind === "value" ? callee.value : null;
  return [target, leading, ...args.filter((argument) => !isLiteral(argument))].filter(
    (operand) => operand !== null,
  );
}

/** `T x = cilk_spawn f()` declares `x` in the enclosing block, and the child assigns to it. So it cannot be const. */
function declarationOf({ declared, tokens }: SpawnedCall, program: Program): string {
  if (!declared) return "";
  const lastStar = declared.type.findLastIndex((token) => is(token, "*"));
  const ownConst = declared.type.slice(lastStar + 1).filter((token) => is(token, "const"));
  const type = tokens.slice(0, tokens.indexOf(declared.name)).filter((token) => !ownConst.includes(token));
  const start = `${textOf(type)} ${declared.name.text}`;
  if (!type.some((token) => is(token, "auto", "__auto_type")))
    return `${start}${program.isCpp ? "{}" : ""}; __FJ_GUARD `;
  const expression = tokens.slice(tokens.findIndex((token) => is(token, "cilk_spawn")) + 1);
  if (!program.isCpp || flatten(expression).some((token) => is(token, "{") || /[\r\n]/.test(token.text))) {
    throw new Unsure("the type of its result is left to `auto`; write it out");
  }
  return `${start} = std::decay_t<decltype(${textOf(expression)})>{}; __FJ_GUARD `;
}

type Around = [before: string, after: string];

const argumentsOf = (call: SpawnedCall, nameOf: (operand: Operand) => string) =>
  call.args.map((argument) => (isLiteral(argument) ? textOf(argument.tokens) : nameOf(argument))).join(", ");

/** See native/cilk/include/forkjudge/spawn.hpp. */
function cppAround(call: SpawnedCall, operands: readonly Operand[]): Around {
  const { target, callee } = call;
  const nameOf = (operand: Operand) => `__FJ_PASS(__fj_${operands.indexOf(operand)})`;
  let probe = "0";
  let called: string;
  if (callee.kind === "name") {
    called = textOf(callee.tokens);
    if (!callee.isMember) probe = `[&](auto __fj_read) -> decltype(__fj_read(${called})) { return {}; }`;
  } else if (callee.kind === "member") {
    called = `${nameOf(callee.object)}.${needsTemplateKeyword(callee.tokens) ? "template " : ""}${textOf(callee.tokens)}`;
  } else {
    called = nameOf(callee.value);
    probe = `__fj::CalleeAt<${operands.indexOf(callee.value)}>{}`;
  }
  const hints = operands.map(
    (operand) => `__fj::Hint<__fj::Passing::${operand.passing}, ${call.args.indexOf(operand)}>`,
  );
  const parameters = ["auto __fj_how", ...operands.map((_, index) => `auto&& __fj_${index}`)];
  const action = `${target ? `${nameOf(target)} = ` : "(void)"}${called}(${argumentsOf(call, nameOf)});`;
  const lambda = `[&](${parameters.join(", ")}) -> void { __fj::note(__fj_how); ${action} }`;
  return [`__fj::spawn<${hints.join(", ")}>(__fj_here, ${probe}, ${lambda}`, ")"];
}

const needsTemplateKeyword = (member: Tokens) => is(member[1], "<");

function cppOperand({ callee, args }: SpawnedCall, operand: Operand, { staticConstants }: Program): Around {
  if (callee.kind === "member" && callee.isArrow && operand === callee.object) return [", *(", ")"];
  const isName = operand.tokens.every((token) => token.kind === "word" || is(token, "::"));
  const isConstant =
    isName && args.includes(operand) && staticConstants.has(operand.tokens.at(-1)?.text ?? "");
  return [isConstant ? `, static_cast<std::decay_t<decltype(${textOf(operand.tokens)})>>(` : ", (", ")"];
}

/** The nested function uses nothing of the function round it, so calling it needs no trampoline. */
function cAround(call: SpawnedCall, operands: readonly Operand[]): Around {
  const names = operands.map((_, index) => `__fj_${index}`);
  const action = (prefix: string) => {
    const nameOf = (operand: Operand) => `${prefix}${names[operands.indexOf(operand)]}`;
    const called = call.callee.kind === "value" ? nameOf(call.callee.value) : "";
    return `${call.target ? `*${nameOf(call.target)} = ` : "(void)"}${called}(${argumentsOf(call, nameOf)});`;
  };
  const fields = names.map((name) => `__typeof__(${name}) ${name};`).join(" ");
  const fork = [
    `struct __fj_operands { ${fields} } __fj_closure = { ${names.join(", ")} };`,
    `void __fj_child(void *__fj_address) { struct __fj_operands *__fj_copy = __fj_address; ${action("__fj_copy->")} }`,
    "__fj_spawn_copy(&__fj_here, __fj_child, &__fj_closure, sizeof __fj_closure);",
  ];
  // The statement's own semicolon ends the `do`, so that an `else` may follow.
  return [
    "do {",
    ` if (__builtin_expect(__fj_may_fork(), 0)) { ${fork.join(" ")} } else ${action("")} } while (0)`,
  ];
}

/** The comma lets a bit-field through `__auto_type`. */
const cOperand = (call: SpawnedCall, operand: Operand, index: number): Around => [
  ` __auto_type __fj_${index} = ${operand === call.target ? "&(" : "((void)0, "}`,
  ");",
];
