import { createRequire } from "node:module";
import { afterAll, expect, test } from "vitest";
import { renderMarkdown } from "../../src/report/markdown.ts";
import { renderPlots } from "../../src/report/plot.ts";
import { regionBlocks } from "../../src/report/scaling.ts";
import { launchChromium } from "../support/browser.ts";
import { timesOn, workSpanWith } from "../support/results.ts";

const NAMES = ["Observed", "Perfect linear", "Burdened-dag bound", "Span bound"];
const regionOn = (workers: number, parallelism: number, tag = "") => ({
  ...workSpanWith(parallelism),
  tag,
  times: timesOn(workers),
});

const browser = await launchChromium();
afterAll(() => browser.close());
const page = await browser.newPage();
await page.addScriptTag({ path: createRequire(import.meta.url).resolve("mermaid/dist/mermaid.min.js") });

const boxesOf = (selector: string) =>
  page
    .locator(selector)
    .evaluateAll((elements) => elements.map((one) => one.getBoundingClientRect().toJSON()));

const SHAPES = [
  [2, 16],
  [8, 0.01],
  [64, 90],
  [512, 1e7],
];

test.each(SHAPES)(
  "Mermaid draws four named curves for %d workers and parallelism %d",
  async (workers, parallelism) => {
    const source = /```mermaid\n([^`]*)/.exec(
      renderMarkdown(regionBlocks(regionOn(workers, parallelism))),
    )?.[1];
    await page.evaluate(
      `mermaid.render("chart${workers}", ${JSON.stringify(source)}).then(({ svg }) => { document.body.innerHTML = svg; })`,
    );
    expect(await page.locator("svg text").allTextContents()).toEqual(
      expect.arrayContaining(NAMES.map((name) => expect.stringContaining(name))),
    );
    const [frame] = await boxesOf("svg");
    const curves = await boxesOf("[class^=line-plot] path");
    expect(curves).toHaveLength(4);
    for (const { top, bottom } of curves) expect(top > frame.top && bottom < frame.bottom).toBe(true);
    // The key under the chart calls this one blue.
    expect(await page.locator("[class^=line-plot] path").last().getAttribute("stroke")).toBe("#2f81f7");
  },
);

test.each(SHAPES)(
  "the SVG for %d workers and parallelism %d is well formed and legible",
  async (workers, parallelism) => {
    const tag = "<script>&\u0001\uffff";
    const svg = renderPlots([regionOn(workers, parallelism, tag)]);
    expect(svg).not.toMatch(/NaN|Infinity/);
    await page.evaluate((source) => {
      document.body.replaceChildren(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
    }, svg);
    expect(await page.locator("parsererror, svg script").count()).toBe(0);
    expect(await page.locator("polyline").count()).toBe(8);
    expect(await page.locator("text").first().textContent()).toBe("<script>&\\x01\ufffd");
    const labels = await boxesOf("text");
    const overlaps = labels.filter((a) =>
      labels.some(
        (b) =>
          a !== b && a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom,
      ),
    );
    expect(overlaps).toEqual([]);
  },
);
