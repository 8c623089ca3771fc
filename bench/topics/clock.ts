import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../src/host/cleanup.ts";
import { physicalCores } from "../../src/host/cores.ts";
import { median } from "../../src/measure/statistics.ts";
import { Result } from "../../src/result/result.ts";
import { buildWithSteps, busyPackage, busySource, stepsLasting } from "../busy.ts";
import type { Figure, Topic } from "../figure.ts";
import { FORKJUDGE, milliseconds, run, times, writeFiles } from "../timing.ts";

export const measure: Topic = async () => {
  using folder = scratchFolder();
  const cwd = folder.path;
  const steps = stepsLasting(200);
  buildWithSteps(cwd, steps);
  writeFiles(join(cwd, "busy"), busyPackage(steps));
  writeFiles(cwd, { "parallel.c": busySource({ loop: "cilk_for" }) });
  return [againstHyperfine(cwd), balancedLoop(cwd)];
};

function lastPoint(cwd: string, source: string, workers: string) {
  const json = run([...FORKJUDGE, "judge", "busy", source, "--workers", workers, "--json"], { cwd });
  const point = Result.parse(JSON.parse(json)).benchmark?.inputs[0]?.points.at(-1);
  if (!point) throw new Error(`${source} was not timed`);
  return point;
}

function againstHyperfine(cwd: string): Figure {
  const hyperfine = ["hyperfine", "--shell=none", "--runs=15", "--export-json=times.json", "./fixed"];
  const pairs = Array.from({ length: 5 }, () => {
    run(["taskset", "--cpu-list", String(physicalCores()[0]), ...hyperfine], { cwd });
    const { results }: { results: [{ median: number }] } = JSON.parse(
      readFileSync(join(cwd, "times.json"), "utf8"),
    );
    return { theirsMs: results[0].median * 1000, oursMs: lastPoint(cwd, "fixed.c", "1").medianMs };
  });
  const ratio = median(pairs.map(({ oursMs, theirsMs }) => oursMs / theirsMs));
  return {
    what: "Reported time over hyperfine's",
    measured: `${ratio.toFixed(3)}x (${milliseconds(median(pairs.map(({ oursMs }) => oursMs)))})`,
    goal: "within 3%",
    isMet: Math.abs(ratio - 1) <= 0.03,
  };
}

function balancedLoop(cwd: string): Figure {
  const { selfSpeedup } = lastPoint(cwd, "parallel.c", "1,2");
  return {
    what: "A balanced `cilk_for` on 2 workers",
    measured: times(selfSpeedup),
    goal: "at least 1.8x",
    isMet: selfSpeedup >= 1.8,
  };
}
