import { runInNewContext } from "node:vm";
import { SetupError } from "../../input/setup-error.ts";
import type { Finding, FunctionTask } from "../../problem/problem.ts";
import { SCHEMA_FILE } from "../schema/schema-file.ts";
import { readInputCheck } from "../schema/validate.ts";
import { fileOf, type Session } from "./session.ts";

/** A schema's `pattern` can backtrack for ever, and only `vm` can interrupt that. */
const MAX_CHECK_MS = 60_000;

/** Every input, and the example of a custom one, must fit the schema. */
export function checkInputSchema(
  { schemaPath, demoInputPath }: FunctionTask,
  { problem, findings, progress }: Session,
): void {
  if (schemaPath === null) {
    findings.warn(SCHEMA_FILE, "is missing, so the inputs' fields are not checked. Add a JSON Schema.");
    return;
  }
  const check = findings.attempt(SCHEMA_FILE, () => readInputCheck(schemaPath), "error");
  const demo = demoInputPath ? [{ name: "demo", inputPath: demoInputPath }] : [];
  for (const { name, inputPath } of [...problem.cases, ...demo]) {
    const file = fileOf(problem, inputPath, name);
    progress(`Checking ${file}`);
    const finding = findings.attempt(
      SCHEMA_FILE,
      () => withinTimeLimit(file, () => check?.(inputPath, file) ?? null),
      "error",
    );
    if (finding === undefined) return;
    if (finding) findings.all.push(finding);
  }
}

export function withinTimeLimit(file: string, work: () => Finding | null): Finding | null {
  try {
    return runInNewContext("work()", { work }, { timeout: MAX_CHECK_MS });
  } catch (error) {
    // The time-out belongs to the other context, so it is no instance of our Error.
    if (Object(error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new SetupError(`${SCHEMA_FILE}: never finishes checking ${file}. Simplify its patterns.`);
  }
}
