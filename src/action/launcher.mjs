// Release tags carry dist/. On any other ref it is built here first, so that every ref works as an Action.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname } from "node:path";

const root = new URL("../../", import.meta.url);
const bundle = new URL("dist/action.js", root);

if (!existsSync(bundle)) {
  // Inputs hold tokens, which a build has no use for. The runner's own Node has an npm beside it.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("INPUT_")));
  env.PATH = `${dirname(process.execPath)}${delimiter}${env.PATH}`;
  if (!existsSync(new URL("node_modules", root))) {
    const args = ["ci", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync("npm", args, { cwd: root, env, stdio: "inherit" });
  }
  execFileSync(process.execPath, ["scripts/build.mjs"], { cwd: root, env, stdio: "inherit" });
}
await import(bundle.href);
