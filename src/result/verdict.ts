import * as z from "zod";

export const Verdict = z.enum(["AC", "WA", "PE", "TLE", "MLE", "OLE", "RTE", "CE", "RACE", "JE"]);
export type Verdict = z.infer<typeof Verdict>;

export const VERDICT_LABELS = {
  AC: "Accepted",
  WA: "Wrong answer",
  PE: "Presentation error",
  TLE: "Time limit exceeded",
  MLE: "Memory limit exceeded",
  OLE: "Output limit exceeded",
  RTE: "Run-time error",
  CE: "Compile error",
  RACE: "Race found",
  JE: "Judge error",
} satisfies Record<Verdict, string>;
