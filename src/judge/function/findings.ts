import type { Finding, Problem } from "../../problem/problem.ts";
import type { Environment } from "../../toolchain/environment.ts";
import { openChecker } from "./checker.ts";
import { prepareHarness } from "./harness.ts";
import { acceptsAnything } from "./recording.ts";
import { asFunctionProblem } from "./solution-object.ts";

const SAFE_SIGNATURE =
  "For verdicts that can be trusted, declare one solution_entry over numbers, strings, vectors, arrays, pairs, tuples, optionals and plain structs of them, by value or by reference: `const std::vector<T>&` in place of a pointer and a length, `std::vector<T>&` for a buffer to fill, and an index in place of a returned pointer.";

const ACCEPTS_ANYTHING: Finding = {
  severity: "error",
  file: "input.hpp",
  message:
    "check() accepts an empty result, so a solution must return exactly what the reference does. Make sure that run() returns the solution's result, and that check() looks at it.",
};

/** What a function problem's author should know about its harness. One that cannot be built is a `SetupError`. */
export async function harnessFindings(problem: Problem, environment: Environment): Promise<Finding[]> {
  const harness = await prepareHarness(asFunctionProblem(problem), environment);
  if (harness.kind === "in-process") {
    const message = `Solutions run in one process with check() and can forge their verdicts, because ${harness.reason}. Their results are marked unverified. ${SAFE_SIGNATURE}`;
    return [{ severity: "warning", file: "solution.hpp", message }];
  }
  await using session = openChecker(harness.checker);
  return (await acceptsAnything(session)) ? [ACCEPTS_ANYTHING] : [];
}
