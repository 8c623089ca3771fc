// All the set-up that `npm run demo`, `npm test` and `npm run bench` need. It imports nothing that it installs.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { installSystemPackages } from "./system-packages.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

try {
  installSystemPackages(process.argv[2] ?? "demo", run);
  if (areModulesStale()) {
    console.error("Installing the npm packages.");
    run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"]);
  }
  run(process.execPath, ["scripts/build.mjs"]);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}

function areModulesStale() {
  const installed = "node_modules/.package-lock.json";
  if (!existsSync(installed) || !existsSync("node_modules/vitest")) return true;
  return statSync(installed).mtimeMs < statSync("package-lock.json").mtimeMs;
}

/** @type {import("./system-packages.mjs").Run} */
function run(command, args) {
  const { status, error } = spawnSync(command, args, { stdio: "inherit" });
  if (status !== 0)
    throw new Error(`\`${command} ${args.join(" ")}\` failed. ${error?.message ?? "See above."}`);
}
