import { chmodSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execaSync } from "execa";
import { vi } from "vitest";
import { packagePath } from "../../src/host/package-path.ts";
import { folderWith } from "../support/folders.ts";

export const NOBODY = 65534;
export const IS_ROOT = process.getuid?.() === 0;

/** src/sandbox/backend.ts as one file in a package of its own, which any user can read wherever the checkout is. */
export async function bundledBackend() {
  const root = folderWith({ "package.json": "{}" });
  chmodSync(root, 0o755);
  cpSync(packagePath("native", "supervisor"), join(root, "native", "supervisor"), { recursive: true });
  const { outputFiles } = await build({
    entryPoints: [packagePath("src", "sandbox", "backend.ts")],
    ...{ bundle: true, format: "esm", platform: "node", target: "node20", write: false },
    banner: {
      js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
    },
  });
  writeFileSync(join(root, "backend.mjs"), outputFiles?.[0]?.text ?? "");
  return root;
}

/** When the tests run as root, makes this test file's process an ordinary user's for good. */
export async function openAsOrdinaryUser(options: object, prepare = async (_home: string) => {}) {
  const home = await bundledBackend();
  const { openBackend } = await import(join(home, "backend.mjs"));
  if (IS_ROOT) {
    await prepare(home);
    execaSync("chown", ["-R", `${NOBODY}:${NOBODY}`, home]);
    for (const name of ["HOME", "XDG_RUNTIME_DIR", "FORKJUDGE_CACHE"]) vi.stubEnv(name, home);
    process.chdir(home);
    process.setgroups?.([]);
    process.setgid?.(NOBODY);
    process.setuid?.(NOBODY);
  }
  return openBackend(options);
}
