import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { readBytes, refuseLfsPointer, requireSize } from "../../input/text.ts";
import { EXIT_STATUS } from "../../result/exit-status.ts";
import {
  checkData,
  MAX_DATA_BYTES,
  MAX_SCRIPT_BYTES,
  parseScript,
} from "../../validate/checktestdata/script.ts";
import { examples } from "../output.ts";

export function addCommand(program: Command): void {
  program
    .command("ctd")
    .description("check test data against a checktestdata script; exit 0 valid, 1 invalid, 2 bad script")
    .argument("<script>", "a .ctd file")
    .argument("[data]", "the file to check (default: standard input)")
    .option("-w, --whitespace-ok", "accept any run of blanks for SPACE, and blanks at either end of a line")
    .addHelpText(
      "after",
      examples("forkjudge ctd input.ctd data/secret/1.in", "./generate 7 | forkjudge ctd input.ctd"),
    )
    .action(async (scriptPath: string, dataPath: string | undefined, options: { whitespaceOk?: boolean }) => {
      const script = parseScript(readBytes(scriptPath, MAX_SCRIPT_BYTES), scriptPath);
      const isFile = dataPath !== undefined && dataPath !== "-";
      const name = isFile ? dataPath : "standard input";
      const data = isFile ? readBytes(dataPath, MAX_DATA_BYTES) : await buffer(boundedInput());
      refuseLfsPointer(data, name);
      const fault = checkData(script, data, { ignoreWhitespace: options.whitespaceOk });
      if (fault) process.stderr.write(`${name}:${fault.line}:${fault.column}: ${fault.message}\n`);
      else process.stdout.write(`${name} is valid.\n`);
      process.exitCode = fault ? EXIT_STATUS.rejected : EXIT_STATUS.fine;
    });
}

async function* boundedInput(): AsyncGenerator<Buffer> {
  let sizeBytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    sizeBytes += chunk.length;
    requireSize("Standard input", sizeBytes, MAX_DATA_BYTES);
    yield chunk;
  }
}
