import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // The default leaves one core free, which on a two-core runner would halve the speed.
    maxWorkers: "100%",
    // Tests compile real C++, which is slow on a small machine that is running other tests too.
    testTimeout: 240_000,
    hookTimeout: 480_000,
    env: { FORKJUDGE_CACHE: process.env.FORKJUDGE_CACHE ?? resolve("node_modules/.cache/forkjudge") },
    // It imports JSON without an attribute, which Node refuses.
    server: { deps: { inline: ["@actions/workflow-parser"] } },
  },
});
