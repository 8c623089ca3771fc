import { Command, CommanderError } from "commander";
import packageJson from "../../package.json" with { type: "json" };
import { exitOnSignals } from "../host/cleanup.ts";
import { hasCode } from "../input/setup-error.ts";
import { EXIT_STATUS } from "../result/verdict.ts";
import { printFailure } from "./output.ts";

const COMMANDS = [
  ...["judge", "scale", "explain", "stress", "import", "case"],
  ...["init", "grade", "leaderboard", "rejudge", "doctor"],
  ...["new", "schema", "generate", "verify", "review", "ctd"],
];

exitOnSignals();
// A reader such as `head` may stop early. The command still finishes, so that its exit status means what it says.
process.stdout.on("error", (error) => {
  if (!hasCode(error, "EPIPE")) throw error;
});
const program = new Command("forkjudge")
  .description("Judge solutions for correctness, speed and scalability.")
  .version(packageJson.version)
  .showHelpAfterError("Add --help to see the options and examples.")
  .exitOverride();

run().catch((error: unknown) => {
  const isCommander = error instanceof CommanderError;
  if (!isCommander) printFailure(error, { json: process.argv.includes("--json") });
  process.exitCode = isCommander && error.exitCode === 0 ? EXIT_STATUS.fine : EXIT_STATUS.notJudged;
});

async function run(): Promise<void> {
  // Only the command that was asked for is loaded, which keeps start-up short.
  const asked = COMMANDS.filter((name) => name === process.argv[2]);
  for (const name of asked.length > 0 ? asked : COMMANDS) {
    const { addCommand } = await import(`./commands/${name}.ts`);
    addCommand(program);
  }
  await program.parseAsync();
}
