import type { Findings } from "../findings.ts";
import type { ExpectedVerdict } from "../problem.ts";
import type { Edition } from "./metadata.ts";

/** In the words of submissions.yaml. */
export type Demands = {
  permitted?: readonly ExpectedVerdict[];
  required?: readonly ExpectedVerdict[];
  score?: number | readonly [number, number];
  message?: string;
  use_for_time_limit?: boolean | "lower" | "upper";
  isPartial?: boolean;
};

const CURRENT = new Map<string, Demands>([
  ["accepted", { permitted: ["AC"] }],
  ["rejected", { required: ["RTE", "TLE", "WA"] }],
  ["wrong_answer", { permitted: ["AC", "WA"], required: ["WA"] }],
  ["time_limit_exceeded", { permitted: ["AC", "TLE"], required: ["TLE"] }],
  ["run_time_error", { permitted: ["AC", "RTE"], required: ["RTE"] }],
  ["brute_force", { permitted: ["AC", "RTE", "TLE"], required: ["RTE", "TLE"] }],
  ["partially_accepted", { isPartial: true }],
]);

/** Looser, and only accepted submissions raise the time limit. Packages of the drafts were checked by these rules. */
const LEGACY = new Map<string, Demands>([
  ...CURRENT,
  ["wrong_answer", { permitted: ["AC", "WA"], required: ["WA"], use_for_time_limit: false }],
  ["time_limit_exceeded", { permitted: ["AC", "WA", "TLE"], required: ["TLE"] }],
  ["run_time_error", { required: ["RTE"] }],
]);

const MISSPELLINGS = new Map([
  ["runtime_error", "run_time_error"],
  ["run_error", "run_time_error"],
  ["time_limit", "time_limit_exceeded"],
  ["timelimit", "time_limit_exceeded"],
]);

/** What a folder of submissions/ demands of the submissions in it, if its name has a meaning. */
export function demandsOfFolder(folder: string, edition: Edition, findings: Findings): Demands | undefined {
  const plain = folder.toLowerCase().replaceAll("-", "_");
  const meant = MISSPELLINGS.get(plain) ?? plain;
  const demands = (edition === "2025-09" ? CURRENT : LEGACY).get(meant);
  if (demands && meant !== folder) findings.warn(`submissions/${folder}`, `is read as ${meant}. Rename it.`);
  return demands;
}
