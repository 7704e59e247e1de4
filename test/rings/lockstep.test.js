import fc from "fast-check";
import { expect, test } from "vitest";
import { generate, rings } from "../../build/pipelines/index.js";
import { grid, property, seeded, shuffled, tuned, tunings } from "../support/graphs.js";
import { all, command } from "../support/running.js";

const [HOUR, DAY, START] = [3600, 86_400, Date.UTC(2025, 0) / 1000];
const RECIPE = { edges: 12_000, upper: 1500, lower: 150, days: 200 };
const random = seeded(8);
const ORGANIC = (await all(generate(RECIPE))).map((row) => ({ ...row, stars: 1 + Math.floor(5 * random()) }));
const found = (rows, options) => all(rings(rows, { time: "time", ...options }));
const sorted = (ids) => ids.toSorted((a, b) => a - b);
const ids = (from, count) => Array.from({ length: count }, (_, at) => from + at);

/** Ordinary accounts 1 to 10 act on ordinary items 1 to 6, on each in the hour around its moment. */
function planted(momentOf, stars = 5) {
  return grid(10, 6).map(([u, v]) => ({
    u: u + 1,
    v: v + 1,
    time: momentOf(v) + Math.round(HOUR * (u / 10 - 0.5)),
    stars,
  }));
}

test("a ring of ordinary accounts on ordinary items shows only in time", async () => {
  const ring = planted((item) => START + (20 + 9 * item) * DAY + 5 * HOUR);
  const rows = shuffled([...ORGANIC, ...ring], random);
  const [first, ...others] = await found(rows, { rating: "stars" });
  expect([sorted(first.upperMembers), sorted(first.lowerMembers), others]).toEqual([
    ids(1, 10),
    ids(1, 6),
    [],
  ]);
  expect(first).toMatchObject({
    edges: 60,
    meanRating: 5,
    window: "1h",
    from: "2025-01-21T04:30:00Z",
    to: "2025-03-07T05:24:00Z",
  });
  const times = shuffled(
    rows.map(({ time }) => time),
    random,
  );
  const untimed = await all(rings(rows));
  expect((await found(rows.map((row, at) => ({ ...row, time: times[at] })))).length).toBeLessThanOrEqual(
    untimed.length,
  );
});

test("a ring is found wherever the grid's lines fall", async () => {
  const first = Math.min(...ORGANIC.map(({ time }) => time));
  for (const offset of [0, HOUR / 2, HOUR, 1.5 * HOUR]) {
    const rows = [...ORGANIC, ...planted((item) => first + (10 + item) * DAY + offset)];
    expect(await found(rows, { window: "1h" })).toMatchObject([{ upper: 10, lower: 6, edges: 60 }]);
  }
});

test("the launch of some items is no ring, nor is a day on which everybody was busy", async () => {
  const crowd = await all(generate({ ...RECIPE, edges: 4000, days: 1, seed: 5 }));
  const busy = crowd.map((row) => ({ ...row, time: row.time + 50 * DAY }));
  const launch = busy.map((row) => ({ ...row, v: 1000 + (row.v % 8) }));
  for (const added of [busy, launch]) expect(await found([...ORGANIC, ...added])).toEqual([]);
});

test("ratings alone tell those who praise some items from those who run them down", async () => {
  const camp = (from, stars) => grid(12, 12).map(([u, v]) => ({ u: from + u, v: 900 + v, stars }));
  const rows = [...ORGANIC, ...camp(5000, 5), ...camp(6000, 1)];
  expect(await all(rings(rows))).toMatchObject([{ upper: 24 }]);
  const camps = await all(rings(rows, { rating: "stars" }));
  expect(camps.map(({ upper, meanRating }) => [upper, meanRating]).sort()).toEqual([
    [12, 1],
    [12, 5],
  ]);
});

test("a ring's edges, members and times agree with its rows, whatever the thresholds", () =>
  property(6, fc.nat(), tunings, fc.constantFrom(1, 2), async (seed, tuning, threads) => {
    const plant = [{ upper: 9, lower: 7, density: 0.9, window: "6h" }];
    const rows = await all(generate({ edges: 1500, upper: 500, lower: 200, plant, seed }));
    const options = { window: "6h" };
    const list = await found(rows, tuned({ ...tuning, chunkRows: 64 }, { ...options, threads }));
    expect(list).toEqual(await found(rows, options));
    expect(sorted(list[0].upperMembers)).toEqual(ids(501, 9));
    const edges = await found(rows, { ...options, per: "edge", top: 1 });
    expect(edges).toHaveLength(list[0].edges);
    const times = edges.map(({ u, v }) => rows.find((row) => row.u === u && row.v === v).time);
    expect([Math.min(...times), Math.max(...times)]).toEqual(
      [list[0].from, list[0].to].map((time) => Date.parse(time) / 1000),
    );
    for (const { side, id, edges: own } of await found(rows, { ...options, per: "vertex", top: 1 }))
      expect(edges.filter((edge) => edge[side === "upper" ? "u" : "v"] === id)).toHaveLength(own);
  }));

test("an edge between members, but outside the window, is not the ring's", async () => {
  const ring = planted((item) => START + (20 + item) * DAY);
  ring[0].time += 70 * DAY;
  const edges = await found([...ORGANIC, ...ring], { per: "edge" });
  expect(edges).toHaveLength(59);
  expect(edges).not.toContainEqual({ u: 1, v: 1, rank: 1 });
});

test("rows without a time, and a log of one moment or of no rows, are no trouble", async () => {
  const rows = [
    ...ORGANIC.map((row, at) => ({ ...row, time: at % 9 ? row.time : null })),
    ...planted((item) => START + item * 9 * DAY),
  ];
  expect(await found(rows)).toMatchObject([{ upper: 10 }]);
  expect([await found(ORGANIC.map((row) => ({ ...row, time: START }))), await found([])]).toEqual([[], []]);
});

test("the command plants a ring in time and finds it, and suggests a column of times that it was not given", async () => {
  const { stdout: log } = await command([
    "generate",
    "--edges",
    "5000",
    "--plant",
    "12x8:1:6h",
    "--to",
    "csv",
  ]);
  const [timed, plain] = await Promise.all([
    command(["rings", "--time", "time"], log),
    command(["rings"], log),
  ]);
  expect(JSON.parse(timed.stdout)).toMatchObject({ upper: 12, lower: 8, window: "6h" });
  expect([timed.stderr.includes("--time"), plain.stderr.includes("--time time")]).toEqual([false, true]);
  expect(() => rings([], { window: "7d" })).toThrow("--window needs --time");
});
