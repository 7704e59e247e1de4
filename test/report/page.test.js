import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { report } from "../../build/pipelines/index.js";
import { FIGURE_1, grid } from "../support/graphs.js";
import { command, edgeList, scratchDirectory } from "../support/running.js";

const BROWSER =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);
if (!BROWSER) console.warn("No Chromium on the PATH or in CHROMIUM: the report's browser tests are skipped.");

const EVIL = '</script><img src=x onerror="alert(1)"><!--';
const dataOf = (html) => JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]);

async function open(html, width = 1200) {
  const path = join(scratchDirectory(), "page.html");
  writeFileSync(path, html);
  const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: BROWSER, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.isNavigationRequest() || troubles.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  return { page, troubles };
}

describe.skipIf(!BROWSER)("in a browser", () => {
  test("it draws, a click selects a group, members are searched, and labels stay text", async () => {
    const { html } = await report(
      FIGURE_1.map(([u, v]) => [u === 3 ? EVIL : `u${u}`, v]),
      { title: EVIL },
    );
    const { page, troubles } = await open(html);
    expect(await page.textContent("h1")).toBe(EVIL);
    expect(await page.locator("#distribution rect").count()).toBe(2);
    expect(await page.textContent("#group h2")).toBe("Group 1, level 2");
    expect(await page.locator("#matrix rect").count()).toBe(6);
    await page.click('#icicle [data-group="0"] rect');
    expect(await page.textContent("#group h2")).toBe("Group 0, level 1");
    expect(await page.locator("#matrix rect").count()).toBe(9);
    await page.fill("#search", "IMG");
    expect(await page.locator("#members td:first-child").allTextContents()).toEqual([EVIL]);
    expect(await page.locator("img").count()).toBe(0);
    expect(troubles).toEqual([]);
  });

  test("a click zooms in, and a narrow window does not scroll sideways", async () => {
    const { html } = await report([...grid(9, 9), ...grid(2, 2).map(([u, v]) => [u + 20, v + 20])]);
    const { page, troubles } = await open(html, 375);
    const small = page.locator('#icicle [data-group="0"] rect');
    const before = Number(await small.getAttribute("width"));
    await small.click();
    expect(Number(await small.getAttribute("width"))).toBeGreaterThan(2 * before);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect(troubles).toEqual([]);
  });

  test("a graph with no butterflies has a page too", async () => {
    const { page, troubles } = await open((await report([[1, 2]])).html);
    expect(await page.textContent(".page")).toContain("There are none.");
    expect(troubles).toEqual([]);
  });
});

test("many groups with long labels stay under 5 MB, and the page says what it left out", async () => {
  const blocks = Array.from({ length: 120 }, (_, block) =>
    grid(300, 2).map((pair) => pair.map((id) => `${block}.${id}`.padEnd(200, "<"))),
  );
  const { html } = await report(blocks.flat());
  expect(Buffer.byteLength(html)).toBeLessThan(5e6);
  expect(dataOf(html).leftOut.join("\n")).toMatch(
    /of the 120 groups[\s\S]*Members past the first[\s\S]*labels longer/,
  );
});

test("a deep chain of groups is thinned, and keeps its innermost", async () => {
  const { html, summary } = await report(grid(60, 60, (u, v) => u + v < 60));
  const { groups } = dataOf(html);
  expect(groups.length).toBeLessThan(summary.groups);
  expect(groups.at(-1).level).toBe(summary.maxBitruss);
  expect(groups.reduce((sum, group) => sum + 1 + group.skipped, 0)).toBe(summary.groups);
});

test("the command makes the same groups from edges and from their decomposition", async () => {
  const edges = edgeList(FIGURE_1);
  const [direct, later] = [
    await command(["report"], edges),
    await command(["report"], (await command([], edges)).stdout),
  ];
  expect(dataOf(direct.stdout).groups).toHaveLength(2);
  expect(dataOf(later.stdout).groups).toEqual(dataOf(direct.stdout).groups);
});
