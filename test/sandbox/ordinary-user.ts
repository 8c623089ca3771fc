import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { vi } from "vitest";
import { packagePath } from "../../src/host/package-path.ts";
import { BUNDLE_OPTIONS, packageWithSupervisor } from "./bundle.ts";

const NOBODY = 65534;
const IS_ROOT = process.getuid?.() === 0;

/** Put before a command. */
export const AS_ORDINARY_USER = IS_ROOT ? `setpriv --reuid ${NOBODY} --regid ${NOBODY} --clear-groups` : "";

/**
 * A home for the user, with src/sandbox/ bundled into it, since the checkout may lie where only root can read.
 * `become` makes this test file's process that user's for good. It is so already unless the tests run as root.
 */
export async function ordinaryUser() {
  const home = packageWithSupervisor();
  const entryPoints = [packagePath("src", "sandbox", "backend.ts")];
  await build({ ...BUNDLE_OPTIONS, entryPoints, outfile: join(home, "backend.mjs") });
  const { openBackend } = await import(join(home, "backend.mjs"));
  if (IS_ROOT) await execa`chown -R ${NOBODY}:${NOBODY} ${home}`;
  for (const name of ["HOME", "XDG_RUNTIME_DIR", "FORKJUDGE_CACHE"]) vi.stubEnv(name, home);
  for (const name of ["XDG_CONFIG_HOME", "XDG_DATA_HOME"]) vi.stubEnv(name, undefined);
  process.chdir(home);

  function become() {
    if (!IS_ROOT) return;
    process.setgroups?.([]);
    process.setgid?.(NOBODY);
    process.setuid?.(NOBODY);
  }
  return { home, openBackend, become };
}
