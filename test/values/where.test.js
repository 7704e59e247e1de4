import fc from "fast-check";
import { expect, test } from "vitest";
import { cores } from "../../build/pipelines/index.js";
import { property } from "../support/graphs.js";
import { all, chunked, command, fixture } from "../support/running.js";
import { SAVED } from "../support/tables.js";

/** The places of the cells that pass. */
async function passing(cells, where, options) {
  const text = `user\titem\tc\n${cells.map((cell, at) => `${at}\t1\t${cell}\n`).join("")}`;
  return (await all(cores(Buffer.from(text), { alpha: 1, where, ...options }))).map(({ u }) => u);
}

test.each([
  [
    "c<2016-01-01",
    ["1451606399", "1451606400", "999999999", "1451606399999", "1451606400000000", "1451606399999999999"],
    [0, 2, 3, 5],
  ],
  ["c<'2016-01-01'", ["1451606399", "1451606400"], [0]],
  ["c<=2023-12-31", ["2023-12-31 23:59:59.999", "2024-01-01", "20231231", "2023/12/31 1:00 PM"], [0, 2, 3]],
  ["c>2025-03", ["2025-03-31T23:00:00Z", "2025-04-01", "2025-03-31T23:00:00-02:00"], [1, 2]],
  ["c=2025-03", ["2025-3-1", "2025-04-01", "March 9, 2025", "soon"], [0, 2]],
  [
    "c>2024-05-06T12:00:00.000000001",
    ["2024-05-06 12:00:00.000000002", "2024-05-06 12:00:00.000000001"],
    [0],
  ],
  [
    "c=2024-05-18T18:00:30Z",
    [
      "Sat May 18 18:00:30 +0000 2024",
      "Sat, 18 May 2024 20:00:30 +0200",
      "18/May/2024:11:00:30 -0700",
      "2024-05-18 18:00:30 UTC",
      "May 18th, 2024 6:00:30 pm",
      "20240518T180030Z",
      "18 May 2024",
    ],
    [0, 1, 2, 3, 4, 5],
  ],
  ["c>=2024-04-01", ["3/4/2024", "13/3/2024", "1/12/2024"], [0, 2]],
  ["c>=2024-04-01", ["3/4/2024", "3/13/2024", "12/1/2024 8:05"], [2]],
  ["c>=2024-04-01", ["3/4/2024 10:00", "4/3/2024"], [0], { timeFormat: "%d/%m/%Y" }],
  ["c>=2024-04-01", ["03.04.24", "04.03.24"], [0], { timeFormat: "DD.MM.YY" }],
  ["c<2025-01-01", ["", "NULL", "\\N", "NaN", "N/A", "2024-01-01"], [5]],
  ["c>=9:30", ["09:29:59", "09:30:00", "1:00 PM"], [1, 2]],
  ["c>=4,5", ["4,5", "4,49", "10", "1.234,5", "NA"], [0, 2, 3]],
  ["c>1000", ["2,000", "2.000"], [0], { decimal: "." }],
  ["c>1000", ["2,000", "2.000"], [1], { decimal: "," }],
  ["c>9007199254740992", ["9007199254740993", "9007199254740992", "1e16"], [0, 2]],
  ["c=7", ["7", "7.0", "007", "+7", "seven"], [0, 1, 3]],
  ["c=true", ["TRUE", "True", "false", ""], [0, 1]],
  ["c!=spam", ["spam", "", "NA", "ham"], [3]],
  ["c=", ["a", "", "NA", "0"], [1, 2]],
  ["c='NA'", ["NA", "", "NULL"], [0]],
  ["c<'m'", ["a", "z", "10"], [0, 2]],
  ["c in (a, 'b,c', 3)", ["a", "b", "b,c", "3.0"], [0, 2, 3]],
  ["c not in (a,b)", ["a", "c", ""], [1]],
  ["c=War and Peace", ["War", "War and Peace"], [1]],
  ["c=War and Peace and user>1", ["War and Peace", "War", "War and Peace"], [2]],
  ["c='a or user=1'", ["a or user=1", "a"], [0]],
  ["c=1 or c=2 && user>1", ["1", "2", "2", "3"], [0, 2]],
])("%s on %j", async (where, cells, expected, options) => {
  expect(await passing(cells, where, options)).toEqual(expected);
});

test.each([
  ["c>=2024-04-01", ["3/4/2024"], /line 2: "3\/4\/2024".*--time-format/],
  ["c>=2024-04-01", ["13/4/2024", "4/13/2024"], /line 3: .*another order.*--time-format/],
  ["c>=2024-04-01", ["2024-02-30"], /"2024-02-30".*--time-format/],
  ["c>=2024-04-01", ["2024-04-01 10:00 EST"], /--time-format/],
  ["c>=2024-04-01", ["2024"], /"2024".*--time-format unix/],
  ["c>1", ["2,000"], /"2,000".*--decimal/],
  ["c>1", ["4,5", "1.234"], /"1.234".*--decimal/],
  ["c>1", ["2024-01-01"], /with a number.*"2024-01-01"/],
  ["c>m", ["a"], /quotes/],
  ["c>=", ["1"], /needs a value/],
  ["c=cart,buy", ["cart"], /in \(cart,buy\)/],
])("%s on %j is refused", async (where, cells, message) => {
  await expect(passing(cells, where)).rejects.toThrow(message);
});

test("ids are compared as labels", async () => {
  const edges = await all(
    cores(Buffer.from("user,item\n7,a\n007,b\n7e0,c\n"), { alpha: 1, where: "user!=7" }),
  );
  expect(edges.map(({ v }) => v)).toEqual(["b", "c"]);
});

test("if no row passes, a warning shows what the column holds", async () => {
  const { warnings } = await cores(Buffer.from("user,item,event\n1,2,Buy\n"), {
    where: "event=buy",
  }).summary();
  expect(warnings).toEqual([expect.stringContaining('column "event" holds "Buy"')]);
});

test("the machine's zone and locale change nothing", async () => {
  const env = { ...process.env, TZ: "Pacific/Kiritimati", LC_ALL: "ar_EG.UTF-8" };
  const log = "user,item,at\n1,1,31 Dec 2023 23:30\n2,1,1 Jan 2024 00:30\n";
  expect((await command(["cores", "--alpha", "1", "--where", "at<2024-01-01"], log, { env })).stdout).toBe(
    '{"u":1,"v":1}\n',
  );
});

test("the closing line says what was written, and of which graph", async () => {
  const { stderr } = await command([fixture("orders.csv"), "--min-k", "2", "--where", "1!=di"]);
  expect(stderr).toMatch(/numbers are those of the filtered graph, wrote 6 edges \(3 × 2 vertices\)/);
});

const DAY = 86_400_000;
const START = Date.UTC(2023, 11, 28);
const TYPES = { user: "integer", item: "integer", n: "real", f: "float", t: "time", b: "boolean", s: "text" };
const orNull = (values) => fc.option(values, { nil: null, freq: 5 });
const tenths = fc.integer({ min: -9, max: 9 }).map((tenth) => tenth / 10);
const words = fc.constantFrom("a", "b c", "x,y");
const tables = fc
  .array(
    fc.record({
      n: orNull(tenths),
      f: orNull(tenths),
      t: orNull(fc.nat(16).map((step) => new Date(START + (step * DAY) / 2))),
      b: orNull(fc.boolean()),
      s: orNull(words),
    }),
    { minLength: 1, maxLength: 30 },
  )
  .map((rows) => rows.map((row, user) => ({ user, item: 1, ...row })));
const HOLDS = { "=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
const operators = fc.constantFrom(...Object.keys(HOLDS));
const testOf = (column, operator, bound, order) => ({
  text: column + operator + bound,
  holds: (row) => row[column] !== null && HOLDS[operator].includes(Math.sign(order(row[column])) || 0),
});
const tests = fc.oneof(
  fc
    .tuple(fc.constantFrom("n", "f"), operators, tenths)
    .map(([column, operator, bound]) => testOf(column, operator, bound, (own) => own - bound)),
  fc
    .tuple(operators, fc.nat(8))
    .map(([operator, day]) =>
      testOf(
        "t",
        operator,
        new Date(START + day * DAY).toJSON().slice(0, 10),
        (own) => Math.floor((own - START) / DAY) - day,
      ),
    ),
  fc
    .tuple(fc.constantFrom("=", "!="), fc.boolean())
    .map(([operator, bound]) => testOf("b", operator, bound, (own) => own - bound)),
  fc
    .tuple(operators, words)
    .map(([operator, bound]) => testOf("s", operator, `'${bound}'`, (own) => (own > bound) - (own < bound))),
  fc
    .constantFrom("n", "t", "s")
    .map((column) => ({ text: `${column}=`, holds: (row) => row[column] === null })),
);
const some = (items) => fc.array(items, { minLength: 1, maxLength: 2 });

test("every format gives the rows of the definition", () =>
  property(60, tables, some(some(tests)), async (rows, choices) => {
    const where = choices.map((choice) => choice.map(({ text }) => text).join(" and ")).join(" or ");
    const expected = rows.filter((row) => choices.some((choice) => choice.every(({ holds }) => holds(row))));
    for (const [format, save] of Object.entries(SAVED)) {
      const edges = await all(cores(save(rows, TYPES), { alpha: 1, where }));
      expect(
        edges.map(({ u }) => u),
        `${format}: ${where}`,
      ).toEqual(expected.map(({ user }) => user));
    }
  }));

const SPELLINGS = [
  (time) => time.toJSON(),
  (time) => `"${time.toJSON().slice(0, 19).replace("T", " ")}"`,
  (time) => `${new Date(+time + 19_800_000).toJSON().slice(0, 19)}+05:30`,
  (time) => `${new Date(time - 28_800_000).toJSON().slice(0, 23)}456-08:00`,
  (time) => String(time / 1000),
];

test("the byte scanners test times as the general reader does", () =>
  property(
    25,
    fc.nat(),
    fc.integer({ min: 1974, max: 2101 }),
    fc.constantFrom("", "u"),
    async (seed, year, prefix) => {
      const times = Array.from(
        { length: 1500 },
        (_, at) => new Date(Date.UTC(year, 0, 1) + (((at * 7919 + seed) % 9000) * DAY) / 24),
      );
      const spell = (time, at) => SPELLINGS[at % 97 === 96 ? 4 : (seed + Math.floor(at / 400)) % 4](time);
      const text = `user,item,at,n\n${times.map((time, at) => `${prefix}${at},1,${spell(time, at)},5`).join("\n")}`;
      const results = cores(chunked(text, [4097 + (seed % 50_000)]), {
        alpha: 1,
        where: [`at>=${year}-02-28`, `at<=${year}-11`],
      });
      const expected = [...times.keys()].filter(
        (at) => times[at] >= Date.UTC(year, 1, 28) && times[at] < Date.UTC(year, 11),
      );
      expect((await all(results)).map(({ u }) => String(u))).toEqual(expected.map((at) => prefix + at));
      expect((await results.summary()).filtered).toBe(times.length - expected.length);
    },
  ));
