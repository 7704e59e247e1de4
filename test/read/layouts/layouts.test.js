import fc from "fast-check";
import { expect, test } from "vitest";
import { BitrussError, decompose } from "../../../build/pipelines/index.js";
import { graphs, property, tuned } from "../../support/graphs.js";
import { distinct } from "../../support/oracle.js";
import { all, chunked } from "../../support/running.js";

const edgesOf = async (input, options) =>
  (await all(decompose(input, options))).map(({ u, v }) => `${u} ${v}`).sort();
const range = (length) => Array.from({ length }, (_, at) => at + 1);
const lines = (rows, delimiter) => rows.map((row) => `${row.join(delimiter)}\n`).join("");
const listsOf = (pairs, side = 0) =>
  range(60).map((id) => pairs.filter((pair) => pair[side] === id).map((pair) => pair[1 - side]));
const cellsOf = (pairs, no) =>
  listsOf(pairs).map((list) => range(60).map((v) => (list.includes(v) ? 1 + (v % 3) / 2 : no)));
const LAYOUTS = [
  [
    { from: "adjacency" },
    (pairs) =>
      lines(
        listsOf(pairs).map((list, at) => [at + 1, ...list]),
        " ",
      ),
  ],
  [{ from: "baskets" }, (pairs) => lines(listsOf(pairs), " ")],
  [
    { from: "baskets", header: true, delimiter: "," },
    (pairs) =>
      `Item 1,Item 2\n${lines(
        listsOf(pairs).map((list) => [...list, "", ""]),
        ",",
      )}`,
  ],
  [{ from: "matrix" }, (pairs) => lines(cellsOf(pairs, 0), " ")],
  [
    { from: "matrix" },
    (pairs) => lines([["", ...range(60)], ...cellsOf(pairs, "").map((row, at) => [at + 1, ...row])], ","),
  ],
  [
    { from: "matrix" },
    (pairs) =>
      lines([["user", ...range(60)], ...cellsOf(pairs, "0.0").map((row, at) => [at + 1, ...row])], "\t"),
  ],
  [
    { split: "|" },
    (pairs) =>
      `user,item\n${lines(
        listsOf(pairs).map((list, at) => [at + 1, list.join("|")]),
        ",",
      )}`,
  ],
  [
    { split: "," },
    (pairs) =>
      listsOf(pairs)
        .map((v, at) => `${JSON.stringify({ u: at + 1, v })}\n`)
        .join(""),
  ],
  [
    {},
    (pairs) =>
      listsOf(pairs, 1)
        .flatMap((list, at) =>
          list.length ? [`${at + 1}:\n`, ...list.map((u) => `${u},4,2005-01-01\n`)] : [],
        )
        .join(""),
  ],
  [
    {},
    (pairs) =>
      `*Vertices 120 60\n${range(60)
        .map((v) => `${60 + v} "${v}"\n`)
        .join("")}*Matrix\n${lines(cellsOf(pairs, 0), " ")}`,
  ],
  [
    {},
    (pairs) =>
      `% bip dynamic\n${lines([[99, 1, 1], ...pairs.map((pair) => [...pair, -1]), ...pairs.map((pair) => [...pair, "+1"]), [99, 1, -1]], " ")}`,
  ],
];
const fromOne = graphs
  .filter((pairs) => pairs.length > 0)
  .map((pairs) => pairs.map(([u, v]) => [u + 1, v + 1]));

test("each layout gives back the graph, however the bytes are cut", () =>
  property(
    200,
    fromOne,
    fc.constantFrom(...LAYOUTS),
    fc.integer({ min: 7, max: 900 }),
    async (pairs, [options, write], cut) => {
      const edges = await edgesOf(
        chunked(write(pairs), [cut]),
        tuned({ parseBytes: cut, chunkRows: 5 }, options),
      );
      expect(edges).toEqual(
        distinct(pairs)
          .map((pair) => pair.join(" "))
          .sort(),
      );
    },
  ));

test("damage gives a clear error or some reading", () =>
  property(
    200,
    fromOne,
    fc.constantFrom(...LAYOUTS),
    fc.nat(),
    fc.nat(255),
    async (pairs, [options, write], place, byte) => {
      const bytes = Buffer.from(write(pairs));
      bytes[place % bytes.length] = byte;
      const outcome = await edgesOf(bytes, options).catch((error) => error);
      expect(Array.isArray(outcome) || outcome instanceof BitrussError, outcome.stack).toBe(true);
    },
  ));

test("baskets in a second file are other vertices", async () => {
  expect(await edgesOf([chunked("a b\nc"), chunked("a\n")], { from: "baskets" })).toEqual([
    "1 a",
    "1 b",
    "2 c",
    "3 a",
  ]);
});

test("a basket may have more items than a table has columns", async () => {
  expect(await edgesOf(Buffer.from(range(20_000).join(" ")), { from: "baskets" })).toHaveLength(20_000);
});
