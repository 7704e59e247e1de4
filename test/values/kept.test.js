import * as arrow from "@uwdata/flechette";
import fc from "fast-check";
import { expect, test } from "vitest";
import { communities, cores, count, decompose, rings, verify } from "../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { coreByDefinition, distinct } from "../support/oracle.js";
import { all, bytesOf } from "../support/running.js";

const pruned = async (input, options) =>
  String(await bytesOf(cores(Buffer.from(input), { alpha: 1, keep: "all", ...options })));

test.each([
  ["user;item;x\n1;2;-4,5\n1;3;NA\n", { to: "tsv" }, 'user\titem\tx\n1\t2\t"-4,5"\n1\t3\tNA\n'],
  ["user;item;x\n1;2;-4,5\n1;3;NA\n", {}, '{"user":1,"item":2,"x":-4.5}\n{"user":1,"item":3,"x":null}\n'],
  [
    "user,item,ok,country\n1,2,True,NA\n1,3,,US\n",
    { keep: ["ok", "country"] },
    '{"u":1,"v":2,"ok":true,"country":"NA"}\n{"u":1,"v":3,"ok":null,"country":"US"}\n',
  ],
  ["user,item,phone\n1,2,+4912\n", {}, '{"user":1,"item":2,"phone":"+4912"}\n'],
  ["user_id:token\titem_id:token\n1\t2\n", { to: "tsv" }, "user_id:token\titem_id:token\n1\t2\n"],
  ["user,item,n\n1,2,3\n", { ids: "text" }, '{"user":"1","item":"2","n":3}\n'],
  [
    '{"user":{"id":9007199254740993},"post":{"ids":[4]}}\n{"user":{"id":2},"post":{"ids":[5]}}',
    { columns: ["user.id", "post.ids.0"], keep: "user.id", where: "post.ids.0<5" },
    '{"u":"9007199254740993","v":4,"user.id":9007199254740993}\n',
  ],
])("%j with %j", async (input, options, expected) => {
  expect(await pruned(input, options)).toBe(expected);
});

test("a nested field that no row has is an error", async () => {
  await expect(pruned('{"u":1,"v":2,"a":{"b":1}}\n{"u":1,"v":3}', { keep: "a.c" })).rejects.toThrow(/"a.c"/);
});

test("typed values inside a struct keep their digits", async () => {
  const order = arrow.struct({ price: arrow.decimal(9, 2), day: arrow.dateDay(), score: arrow.float32() });
  const table = arrow.tableFromArrays(
    { u: [1], v: [2], order: [{ price: 1.5, day: new Date(0), score: 0.7 }] },
    { types: { order } },
  );
  expect(await pruned(arrow.tableToIPC(table, {}))).toBe(
    '{"u":1,"v":2,"order":{"price":1.50,"day":"1970-01-01","score":0.7}}\n',
  );
});

test("verify takes its numbers from the column that is named", async () => {
  const text = Buffer.from("user,item,k,n\n1,1,1,0\n1,2,1,0\n2,1,1,0\n2,2,1,0\n");
  expect(
    await Promise.all(["k", 4].map(async (numbers) => (await verify(text, { numbers }).summary()).valid)),
  ).toEqual([true, false]);
});

test("of a pair's rows the first or the last is written, by time or in order, and the summary counts them", () =>
  property(
    60,
    graphs,
    tunings,
    fc.constantFrom("first", "last", "all"),
    fc.boolean(),
    async (pairs, tuning, repeats, timed) => {
      const log = [...pairs, ...pairs.slice(2), ...pairs.slice(5)].map(([u, v], row) => ({
        u,
        v,
        row,
        t: row % 7 === 0 ? null : (row * 5) % 3,
      }));
      const core = new Set(coreByDefinition(pairs, [2, 1]).map(String));
      const sign = repeats === "first" ? 1 : -1;
      const key = ({ t }) => (timed ? (t === null ? 9 : sign * t) : 0);
      const best = (own) =>
        log
          .filter(({ u, v }) => u === own.u && v === own.v)
          .sort((a, b) => key(a) - key(b) || sign * (a.row - b.row))[0];
      const expected = log.filter(
        (row) => core.has(`${row.u},${row.v}`) && (repeats === "all" || best(row) === row),
      );
      const results = cores(
        log,
        tuned(
          { ...tuning, indexBytes: 500 },
          { alpha: 2, keep: "all", repeats, time: timed ? "t" : undefined },
        ),
      );
      expect(await all(results)).toEqual(expected);
      const different = (name) => new Set(expected.map((row) => row[name])).size;
      expect((await results.summary()).written).toEqual({
        rows: expected.length,
        edges: core.size,
        upper: different("u"),
        lower: different("v"),
      });
    },
  ));

const PIECES = [
  "=",
  "@",
  "'",
  '"',
  "-",
  "+",
  " ",
  "\t",
  "\n",
  "\r",
  ",",
  ";",
  "|",
  "#",
  "%",
  "\\",
  "\0",
  "\x01",
  "é",
  "\ufeff",
  "<",
  "1",
  "4,5",
  "u",
  "v",
  "user",
  "item",
  "\\u0001",
  "(",
  "::",
];
const labels = fc.uniqueArray(
  fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join("")),
  { minLength: 6, maxLength: 6 },
);
const WRITERS = {
  decompose: (log, options) => decompose(log, options),
  cores: (log, options) => cores(log, { alpha: 2, ...options }),
  count: (log, options) => count(log, { per: "edge", ...options }),
  communities: (log, options) => communities(log, { per: "edge", ...options }),
  rings: (log, options) =>
    rings([...log, ...grid(900, 1).map(([id]) => ({ user: `a${id}`, item: `b${id}` }))], {
      per: "edge",
      ...options,
    }),
};

test("any labels come back from every format of every command that writes edges", () =>
  property(
    40,
    labels,
    labels,
    fc.constantFrom(...Object.keys(WRITERS)),
    fc.constantFrom(undefined, "all"),
    async (users, items, name, keep) => {
      const pairs = grid(6, 6).map(([u, v]) => [users[u], items[v]]);
      const log = pairs.map(([user, item]) => ({ user, item }));
      for (const to of ["ndjson", "json", "csv", "tsv", "parquet", "graphml"]) {
        const written = await bytesOf(WRITERS[name](log, { to, keep, missing: "keep" }));
        const again = await all(cores(written, { alpha: 1, missing: "keep", split: false }));
        expect(
          again.map(({ u, v }) => [String(u), String(v)]),
          `${name} as ${to}`,
        ).toEqual(distinct(pairs));
      }
    },
  ));
