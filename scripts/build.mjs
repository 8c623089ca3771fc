// Bundles the command line and the Action into dist/.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
rmSync(`${root}dist`, { recursive: true, force: true });

/** @type {import("esbuild").BuildOptions} */
const shared = { absWorkingDir: root, bundle: true, platform: "node", target: "node20", logLevel: "warning" };

await Promise.all([buildCommandLine(), existsSync(`${root}src/action/main.ts`) && buildAction()]);

/** The bundle is one function, which src/cli/launcher.ts compiles with cached bytecode and calls. */
async function buildCommandLine() {
  await build({
    ...shared,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/cli-bundle.cjs",
    format: "cjs",
    banner: { js: '(function (require, bundleUrl) { "use strict";' },
    footer: { js: "})" },
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
  });
  // The launcher needs ASCII, and esbuild leaves other characters in regular expressions and tagged templates.
  const bundle = readFileSync(`${root}dist/cli-bundle.cjs`, "utf8").replace(
    /[\x80-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`${root}dist/cli-bundle.cjs`, bundle);
  await build({
    ...shared,
    entryPoints: ["src/cli/launcher.ts"],
    outfile: "dist/cli.js",
    format: "esm",
    define: { BUNDLE_DIGEST: JSON.stringify(createHash("sha256").update(bundle).digest("hex").slice(0, 24)) },
  });
}

function buildAction() {
  return build({
    ...shared,
    entryPoints: { action: "src/action/main.ts" },
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    format: "esm",
    // Some dependencies are CommonJS and call `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as createBundleRequire } from "node:module"; const require = createBundleRequire(import.meta.url);',
    },
  });
}
