import * as z from "zod";
import { BuildReport } from "./build.ts";
import { CaseResult } from "./cases.ts";

/** One run on an input of the student's own. */
export const Trial = z.object({
  build: BuildReport,
  /** Null when the solution does not compile. */
  run: CaseResult.nullable(),
  /** What a whole program printed. Nothing checks it, so with it `AC` means only that the program ended well. */
  output: z.object({ stdout: z.string(), stderr: z.string() }).nullable(),
});
export type Trial = z.infer<typeof Trial>;
