// Whether check() can fail, for a harness that has no stand-in to ask with: a solution that does nothing is judged.
import { buildSolution } from "../../judge/build.ts";
import { prepareHarness } from "../../judge/function/harness.ts";
import { asFunctionProblem } from "../../judge/function/solution-object.ts";
import { plainName } from "../../judge/function/symbols.ts";
import { judgeCases } from "../../judge/judgement.ts";
import type { Session } from "./session.ts";

const TIME_LIMIT_MS = 10_000;

/** Says nothing where no such solution can be written: the entry is overloaded, or returns a reference. */
export async function checkIdleSolution({
  problem,
  environment,
  findings,
  progress,
}: Session): Promise<void> {
  const { kind, exports } = await prepareHarness(asFunctionProblem(problem), environment);
  const [symbol, another] = exports;
  if (kind !== "in-process" || !symbol || another || plainName(symbol) !== "solution_entry") return;

  progress("Trying check() on a solution that does nothing");
  const sources = [{ path: "idle.cpp", bytes: Buffer.from(idleSource(symbol)) }];
  const { solution } = await buildSolution(problem, { sources }, environment);
  if (!solution) return;
  const { verdict } = await judgeCases(problem, solution, environment, { timeLimitMs: TIME_LIMIT_MS });
  if (verdict !== "AC") return;
  findings.error(
    "input.hpp",
    "check() accepts a solution that does nothing, on every case. Make it look at what the solution returns or writes, in a buffer that does not hold the answer already.",
  );
}

/** It takes the entry's symbol, so its parameters need not be spelt. The caller cleans up the arguments. */
const idleSource = (symbol: string) => `#include "solution.hpp"
template <class Result, class... Parameters> Result forkjudge_result_of(Result (*)(Parameters...));
using ForkjudgeResult = decltype(forkjudge_result_of(solution_entry));
ForkjudgeResult forkjudge_idle() asm("${symbol}");
ForkjudgeResult forkjudge_idle() { return ForkjudgeResult(); }
`;
