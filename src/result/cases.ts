import * as z from "zod";
import { Verdict } from "./verdict.ts";

/** What only a sample may show. Each text is a bounded excerpt. */
export const SampleDetail = z.object({
  input: z.string(),
  /** The lines at the first difference. `line` counts in the output, and is 0 for the result of a function. */
  difference: z.object({ line: z.int(), expected: z.string(), actual: z.string() }).nullable(),
  stderr: z.string(),
});
export type SampleDetail = z.infer<typeof SampleDetail>;

export const CaseResult = z.object({
  name: z.string(),
  verdict: Verdict,
  /** The time that the limit applies to. */
  timeMs: z.number(),
  memoryMiB: z.number(),
  score: z.number().optional(),
  /** Why it failed, in our words. */
  explanation: z.string().optional(),
  /** What the problem's validator or hint says to the student. */
  message: z.string().optional(),
  /** Present for a sample that failed. */
  sample: SampleDetail.optional(),
  /** Where the visualizer's pictures were saved. */
  pictures: z.array(z.string()).optional(),
});
export type CaseResult = z.infer<typeof CaseResult>;

export const GroupResult = z.object({
  name: z.string(),
  /** Null when the group was not run, because one that it requires failed. */
  verdict: Verdict.nullable(),
  score: z.number(),
  maxScore: z.number().nullable(),
});
export type GroupResult = z.infer<typeof GroupResult>;
