import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packagePath } from "../../../src/host/package-path.ts";
import { folderWith } from "../../support/folders.ts";

test("values survive the trip, damaged bytes do no harm, and any change shows in the digest", async () => {
  const program = join(folderWith(), "values");
  await execa("g++", [
    ...["-std=c++20", "-Wall", "-Wextra", "-Werror", "-fsanitize=address", "-o", program],
    ...["-I", packagePath("native/harness"), "-I", packagePath("native/cilk/hooks")],
    packagePath("test/judge/function/values.cpp"),
  ]);
  const run = await execa(program, { env: { ASAN_OPTIONS: "detect_leaks=0" }, reject: false });
  expect(run).toMatchObject({ exitCode: 0, stderr: "" });
});
