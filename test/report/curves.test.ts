import { expect, test } from "vitest";
import { renderCilkscaleCsv } from "../../src/report/cilkscale-csv.ts";
import { curvesOf, regionsOf, seriesOf } from "../../src/report/curves.ts";
import { scalingBlocks } from "../../src/report/scaling.ts";
import { renderText } from "../../src/report/text.ts";
import { accepted, rejected, timesOn, workSpanWith } from "../support/results.ts";

test("the bounds follow Cilkscale's formulas", () => {
  const curves = curvesOf([{ workers: 1, medianMs: 8677.05 }], 26.8638);
  const speedups = (curves ? seriesOf(curves) : []).map(({ key, speedupAt }) => [
    key,
    [2, 4, 8].map((workers) => speedupAt(workers).toFixed(4)),
  ]);
  expect(Object.fromEntries(speedups)).toMatchObject({
    linear: ["2.0000", "4.0000", "8.0000"],
    burdened: ["1.8810", "3.3618", "5.5441"],
    span: ["26.8638", "26.8638", "26.8638"],
  });
});

test("with no one-worker time, the smallest count is taken as linear", () => {
  const times = [
    { workers: 4, medianMs: 80 },
    { workers: 2, medianMs: 100 },
  ];
  expect(curvesOf(times)).toMatchObject({ serialMs: 200, observed: [{ speedup: 2 }, { speedup: 2.5 }] });
});

test("the CSV has Cilkscale's merged layout, and no tag becomes a formula", () => {
  const marked = { ...workSpanWith(3, 2), tag: "=A1,2", times: [{ workers: 2, medianMs: 0.012 }] };
  expect(
    renderCilkscaleCsv([marked, { ...workSpanWith(7, 6), tag: "", times: timesOn(2) }]).split("\n"),
  ).toEqual([
    "tag,work (seconds),span (seconds),parallelism,burdened_span (seconds),burdened_parallelism,1c time (seconds),2c time (seconds)",
    `"'=A1,2",0.42,0.14,3,0.21,2,nan,0.000012`,
    ",0.42,0.06,7,0.07,6,0.4,0.204",
    "",
  ]);
});

test("a result's regions end with the whole, even without work and span", () => {
  expect(regionsOf(rejected())).toEqual([]);
  expect(regionsOf(accepted({ workSpan: null }))).toMatchObject([{ tag: "", times: { length: 4 } }]);
});

test("figures that are not numbers print as dashes, and counts keep their unit", () => {
  const region = { ...workSpanWith(Number.NaN), tag: "" };
  const text = renderText(scalingBlocks([region], { unit: "Minstructions" }), { color: false });
  expect(text).toMatch(/420 Minstructions +– +– +– +–\n$/);
});
