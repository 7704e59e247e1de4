// The page as an analyst uses it, in a real browser.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { generate, report } from "../../build/pipelines/index.js";
import { BROWSER, open } from "../support/browser.js";
import { grid } from "../support/graphs.js";
import { all, scratchDirectory } from "../support/running.js";

const LONG = "x".repeat(131);
const START = Date.UTC(2025, 2) / 1000;
const organic = await all(generate({ edges: 6000, upper: 2500, lower: 200, days: 200 }));
const ring = (name, users, items, first, stars) =>
  grid(users, items).map(([u, v]) => [
    u === 0 && stars === 1 ? LONG : `${name}${u}`,
    first + v,
    stars,
    START + 86_400 * v + 60 * u,
  ]);
const ROWS = [
  ...organic.map(({ u, v, time }, at) => [u === 18 ? 1885 : u, v, 1 + (at % 5), time]),
  ...ring("fan", 14, 9, 1, 5),
  ...ring("foe", 8, 6, 101, 1),
  ["fan3", 150, 2, START],
];
const LOG = Buffer.from(["user_id,item_id,stars,at", ...ROWS].join("\n"));
const OPTIONS = { time: "at", rating: "stars", ids: "text" };
const { html: PAGE } = await report(LOG, OPTIONS);

async function answerTo(page, id) {
  await page.fill("#search", id);
  return page.locator("#exact .found span").allTextContents();
}

async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8")
    .trimEnd()
    .split("\r\n")
    .slice(1)
    .map((line) => line.split(","));
}

describe.skipIf(!BROWSER)("in a browser", () => {
  test("a ring opens with its reason, when and how it rated, and the focus follows the choice", async () => {
    const { page, troubles } = await open(PAGE);
    expect(await page.textContent("#ring .reason")).toMatch(
      /^14 users rated the same 9 items 126 times, .* 13 of them did nothing else\. They did so from 2025-03-01 to 2025-03-09 00:13:00 .* They rated high: 5 on average/,
    );
    for (const part of ["own", "outside"])
      expect(await page.locator(`#ring .timeline .${part} rect`).count()).toBeGreaterThan(3);
    await page.focus('#rings a[href="#ring=2"]');
    await page.keyboard.press("Enter");
    await expect
      .poll(() => page.evaluate(() => document.activeElement.textContent))
      .toMatch(/^Ring 2, score/);
    expect(await page.textContent("#ring .reason")).toContain("They rated low: 1 on average");
    await page.evaluate(() => location.assign("#ring=99"));
    await expect.poll(() => page.textContent("#ring")).toContain("There is no such ring: this log has 2.");
    expect(troubles).toEqual([]);
  });

  test("members show their share and their names, and the keyboard lists what one did", async () => {
    const lowerNames = join(scratchDirectory(), "items.csv");
    writeFileSync(lowerNames, "id,title\n150,<b>Tea</b>\n");
    const { page } = await open((await report(LOG, { ...OPTIONS, lowerNames })).html);
    const users = page.locator("#ring .members tbody").first();
    expect(await users.locator("tr", { hasText: "fan3" }).locator("td").allTextContents()).toEqual([
      "fan3",
      "9",
      "90%",
    ]);
    await users.locator('[tabindex="0"]').focus();
    const place = (await users.locator(".member").allTextContents()).indexOf("fan3");
    for (const key of [...Array(place).fill("ArrowDown"), "Enter"]) await page.keyboard.press(key);
    const acts = page.locator("#ring .acts tbody tr");
    expect(await acts.count()).toBe(10);
    expect(await acts.first().locator("td").allTextContents()).toEqual([
      "1",
      "2025-03-01 00:03:00",
      "5",
      "yes",
    ]);
    expect(await acts.last().locator("td").allTextContents()).toEqual([
      "150 (<b>Tea</b>)",
      "2025-03-01",
      "2",
      "no",
    ]);
  });

  test("a search answers for the exact id on each side, and survives a reload", async () => {
    const { page } = await open(PAGE);
    expect(await answerTo(page, LONG)).toEqual(["as user_id is in ring 2", "as item_id is not in the log"]);
    expect(await answerTo(page, "18")).toEqual([
      "as item_id is in the log, but in no ring",
      "as user_id is not in the log",
    ]);
    await page.click('#rings a[href="#ring=2"]');
    await expect.poll(() => page.textContent("#ring h2")).toContain("Ring 2");
    await page.reload();
    expect([await page.inputValue("#search"), await page.locator("#exact .found").count()]).toEqual([
      "18",
      2,
    ]);
  });

  test("it knows members that it does not list, and says so where it cannot know", async () => {
    const pairs = [...grid(1500, 4), ...grid(230_000, 1).map(([u]) => [u + 2000, 10 + (u % 50_000)])];
    const { html } = await report(pairs, { rings: false });
    expect(Buffer.byteLength(html)).toBeLessThan(5e6);
    const { page } = await open(html);
    await page.fill("#search", "1499");
    expect(await page.locator("#exact .found").first().textContent()).toContain("group 0");
    expect(await answerTo(page, "it's")).toEqual([
      "as upper is in no group on this page; the page cannot tell whether it is in the log",
      "as lower is not in the log",
    ]);
    expect(await page.textContent("#exact code")).toBe("bitruss-stream communities FILE --upper 'it'\\''s'");
  });

  test("one download has the members of all rings, or of the ticked ones, with whole ids", async () => {
    const { page } = await open(PAGE);
    expect(await downloaded(page, "#download-rings")).toHaveLength(14 + 9 + 8 + 6);
    await page.locator("#rings input").last().check();
    const rows = await downloaded(page, "#download-rings");
    expect([rows.length, rows[0]]).toEqual([
      14,
      ["2", expect.stringMatching(/^\d+\.\d+$/), "user_id", LONG, "6", "6"],
    ]);
  });

  test("at 320 px each ring's name is on one line, and nothing scrolls sideways", async () => {
    const { page } = await open(PAGE, 320);
    await page.locator("#ring .member").first().click();
    expect((await page.locator("#rings a").first().boundingBox()).height).toBeLessThan(25);
    const overflows = () =>
      [document.documentElement, document.querySelector("#rings")].map(
        (box) => box.scrollWidth - box.clientWidth,
      );
    expect(await page.evaluate(overflows)).toEqual([0, 0]);
  });
});
