import { cpSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/host/package-path.ts";
import { folderWith } from "../support/folders.ts";

export const BUNDLE_OPTIONS = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  banner: {
    js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
  },
} as const;

/** A folder in which a bundle of src/sandbox/ finds the supervisor's source. */
export function packageWithSupervisor() {
  const root = folderWith({ "package.json": "{}" });
  cpSync(packagePath("native", "supervisor"), join(root, "native", "supervisor"), { recursive: true });
  return root;
}
