import { createHash } from "node:crypto";
import * as z from "zod";
import { readYaml } from "../input/yaml.ts";
import { Contents } from "./contents.ts";
import { GRADING_YAML } from "./grading-yaml.ts";
import { byName } from "./names.ts";
import type { Problem } from "./problem.ts";
import { isSourceName, MAX_PROGRAM_BYTES, readSource } from "./programs.ts";

const VERSIONED_FILES = ["problem.yaml", GRADING_YAML];
const Settings = z.record(z.string(), z.unknown());

/** A digest for each file of the package, in order. Text counts the same with any line ends; data counts by its bytes. */
export function fileDigestsOf({ files }: Problem): Map<string, string> {
  const contents = Contents.of(files);
  const digests = new Map<string, string>();
  for (const [name, path] of [...files].sort(([a], [b]) => byName(a, b))) {
    if (VERSIONED_FILES.includes(name)) {
      const { version: _, ...settings } = readYaml(path, Settings, { shownAs: name });
      // A grading.yaml that was added only to hold the version is no change.
      if (Object.keys(settings).length > 0) digests.set(name, sha256(JSON.stringify(settings)));
      continue;
    }
    const { sizeBytes, isLfsPointer } = contents.describe(path);
    const isText = isSourceName(name) && sizeBytes <= MAX_PROGRAM_BYTES && !isLfsPointer;
    digests.set(name, isText ? sha256(readSource(name, path)) : contents.digest(path));
  }
  return digests;
}

const sha256 = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");
