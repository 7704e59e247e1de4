import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { report } from "../../build/pipelines/index.js";
import { BROWSER, open } from "../support/browser.js";
import { FIGURE_1, grid } from "../support/graphs.js";
import { command, edgeList } from "../support/running.js";

const EVIL = '</script><img src=x onerror="alert(1)"><!--';
const dataOf = (html) => JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]);

const headingIs = (page, text) => expect.poll(() => page.textContent("#group h2")).toContain(text);
const LOG = [
  ...grid(8, 8).map(([u, v]) => [`=bot${u}`, `spam${v}`]),
  ...FIGURE_1,
  ...grid(2000, 1).map(([u]) => [`a${u}`, `p${u}`]),
];
const LOG_PAGE = (await report(Buffer.from(["account,page", ...LOG].join("\n")))).html;

test("with minK above the top, the headline does not claim 0", async () => {
  expect(dataOf((await report(FIGURE_1, { minK: 9 })).html).figures).toContainEqual({
    label: "highest bitruss number",
    value: "below 9",
  });
});

describe.skipIf(!BROWSER)("in a browser", () => {
  test("it draws, a click selects a group, members are searched, and labels stay text", async () => {
    const { html } = await report(
      FIGURE_1.map(([u, v]) => [u === 3 ? EVIL : `u${u}`, v]),
      { title: EVIL },
    );
    const { page, troubles } = await open(html);
    expect(await page.textContent("h1")).toBe(EVIL);
    expect(await page.locator("#distribution rect").count()).toBe(2);
    expect(await page.textContent("#group h2")).toBe("Group 1, bitruss number 2");
    expect(await page.locator("#group .matrix rect").count()).toBe(6);
    await page.click('#icicle [data-group="0"] rect');
    await headingIs(page, "Group 0, bitruss number 1");
    expect(await page.locator("#group .matrix rect").count()).toBe(9);
    await page.fill("#search", "IMG");
    expect(await page.locator("#found b").allTextContents()).toEqual([EVIL]);
    expect(await page.locator("img").count()).toBe(0);
    expect(troubles).toEqual([]);
  });

  test("a click zooms in, and a narrow window does not scroll sideways", async () => {
    const { html } = await report([...grid(9, 9), ...grid(2, 2).map(([u, v]) => [u + 20, v + 20])]);
    const { page, troubles } = await open(html, 375);
    const small = page.locator('#icicle [data-group="0"] rect');
    const before = Number(await small.getAttribute("width"));
    await small.click();
    await headingIs(page, "Group 0");
    expect(Number(await small.getAttribute("width"))).toBeGreaterThan(2 * before);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect(troubles).toEqual([]);
  });

  test("rings come first, and one search finds a vertex in them and in every group", async () => {
    const { page, troubles } = await open(LOG_PAGE);
    expect(await page.locator("h2").first().textContent()).toBe("Rings");
    expect(await page.textContent("#ring .caption")).toMatch(
      /^8 accounts acted on the same 8 pages 64 times, \d+ times what chance predicts; all of them did nothing else\.$/,
    );
    expect(await page.locator("#ring .matrix rect").count()).toBe(64);
    await page.fill("#search", "=bot3");
    expect(await page.locator(".found a").allTextContents()).toEqual(["ring 1", "group 2"]);
    await page.click('.found a[href="#group=2"]');
    await expect
      .poll(() =>
        page.evaluate(() => document.querySelector("#group h2").getBoundingClientRect().bottom < innerHeight),
      )
      .toBe(true);
    expect(troubles).toEqual([]);
  });

  test("the address holds the group through a reload and Back, and names one that is left out", async () => {
    const { page } = await open((await report(grid(60, 60, (u, v) => u + v < 60))).html);
    const [first, second] = await page.$$eval("#icicle g", (all) =>
      all.slice(1).map((node) => node.dataset.group),
    );
    for (const id of [first, second]) {
      await page.click(`#icicle [data-group="${id}"] rect`);
      await headingIs(page, `Group ${id},`);
    }
    await page.reload();
    await headingIs(page, `Group ${second},`);
    await page.goBack();
    await headingIs(page, `Group ${first},`);
    const shown = await page.$$eval("#icicle g", (all) => all.map((node) => Number(node.dataset.group)));
    const missing = [...Array(30).keys()].find((id) => !shown.includes(id));
    await page.evaluate((id) => location.assign(`#group=${id}`), missing);
    await expect
      .poll(() => page.textContent("#group"))
      .toContain(`communities FILE --id ${missing} --members`);
    await page.fill("#search", "7");
    expect(await page.textContent("#exact code")).toBe("bitruss-stream communities FILE --upper 7");
  });

  test("members are copied and downloaded, with formulas made inert", async () => {
    const { page, troubles } = await open(LOG_PAGE, 1200, {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#ring .download")]);
    const lines = readFileSync(await download.path(), "utf8")
      .trimEnd()
      .split("\r\n");
    expect([download.suggestedFilename(), lines.length, lines[0]]).toEqual([
      "ring-1.csv",
      17,
      "\ufeffring,score,side,id,edges,degree",
    ]);
    expect(lines).toContainEqual(expect.stringMatching(/^1,[\d.]+,account,"'=bot3",8,8$/));
    await page.locator("#ring .copy").last().click();
    await expect
      .poll(async () => (await page.evaluate(() => navigator.clipboard.readText())).split("\n").sort())
      .toEqual(grid(1, 8).map(([, v]) => `spam${v}`));
    expect(troubles).toEqual([]);
  });

  test("the keyboard works the icicle, and a resize keeps the zoom, the search and the scroll position", async () => {
    const { page } = await open(LOG_PAGE);
    expect(await page.locator('#icicle [tabindex="0"]').count()).toBe(1);
    await page.fill("#search", "spam");
    await page.focus('#icicle [tabindex="0"]');
    for (const key of ["ArrowRight", "ArrowDown", "Space"]) await page.keyboard.press(key);
    await headingIs(page, "Group 1,");
    const share = () =>
      page.$eval(
        '#icicle [data-group="1"] rect',
        (rect) => rect.getAttribute("width") / rect.ownerSVGElement.getAttribute("width"),
      );
    await page.$eval("#icicle", (icicle) => icicle.parentElement.scrollIntoView());
    const place = async () => (await page.locator("#icicle").boundingBox()).y;
    const [zoomed, top] = [await share(), await place()];
    await page.setViewportSize({ width: 1000, height: 900 });
    await expect.poll(async () => Number(await page.getAttribute("#icicle", "width"))).toBeLessThan(1000);
    expect([await share(), await page.inputValue("#search")]).toEqual([expect.closeTo(zoomed, 2), "spam"]);
    expect(await page.evaluate(() => scrollY)).toBeGreaterThan(500);
    expect(Math.abs((await place()) - top)).toBeLessThan(50);
    await page.keyboard.press("Escape");
    expect(await share()).toBeLessThan(zoomed / 2);
  });

  test("a tap reads a cell, and an edge outside the group is no missing edge", async () => {
    // The corner's edge has few butterflies, but both its ends are in the densest group.
    const pairs = grid(6, 6, (u, v) => (u === 0 && v === 0) || (u > 0 && v > 0) || u + v > 3);
    const { page } = await open((await report(pairs)).html, 400, { hasTouch: true, colorScheme: "dark" });
    await page.evaluate(() => location.assign("#group=1"));
    await page.tap("#group .matrix .outside");
    expect(await page.textContent("#group .readout")).toBe(
      "0 × 0: an edge of the graph, but not of this group",
    );
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
      "rgb(18, 22, 28)",
    );
  });

  test("a graph with no butterflies has a page too", async () => {
    const { page, troubles } = await open((await report([[1, 2]])).html);
    expect(await page.textContent(".page")).toContain("There are none. Groups are made of butterflies");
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
