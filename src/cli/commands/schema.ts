import type { Command } from "commander";
import type { SchemaOptions, SchemaReport } from "../../authoring/schema/update.ts";
import { printable } from "../../report/escape.ts";
import { EXIT_STATUS } from "../../result/exit-status.ts";
import { jsonOption } from "../options.ts";
import { examples, printOutcome } from "../output.ts";

const DETAILS = `
Writes inputschema.cpp from input_schema/schema.json, writes demo.json if it is missing, and checks
inputs/*.json against the schema. If there is an input_schema/schema.py and python3 has Pydantic,
that file is run, outside the sandbox, and its model Input replaces schema.json first.
`;

export function addCommand(program: Command): void {
  program
    .command("schema")
    .description("make a function problem's C++ input types from its schema, and check its inputs")
    .argument("[problem]", "the problem's folder", ".")
    .option("--python", "also write input_schema/inputschema.py, with types for generators")
    .option("--demo", "replace demo.json")
    .addOption(jsonOption())
    .addHelpText(
      "after",
      DETAILS + examples("forkjudge schema problems/triangles", "forkjudge schema --python"),
    )
    .action(async (problem: string, options: SchemaOptions & { json?: boolean }) => {
      // quicktype takes longer to load than all the other commands together.
      const { updateSchema } = await import("../../authoring/schema/update.ts");
      const report = await updateSchema(problem, options);
      printOutcome(options, report, () => printable(textOf(report)));
      process.exitCode = report.ok ? EXIT_STATUS.fine : EXIT_STATUS.rejected;
    });
}

function textOf({ written, inputCount, findings }: SchemaReport): string {
  const faultyCount = findings.filter(({ severity }) => severity === "error").length;
  return [
    written.length > 0 ? `Wrote ${written.join(", ")}.` : "The generated files are up to date.",
    ...findings.map(({ severity, file, message }) => `${severity}: ${file}: ${message}`),
    `Inputs that fit the schema: ${inputCount - faultyCount} of ${inputCount}.`,
  ].join("\n");
}
