import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { count, decompose } from "../../build/pipelines/index.js";
import { compress, hasTool, zip } from "../support/containers.js";
import { grid, property, seeded } from "../support/graphs.js";
import { all, chunked, edgeList, scratchDirectory } from "../support/running.js";

const summaryOf = (text, options) => count(Buffer.from(text), options).summary();
const edgesOf = async (input, options) => (await all(decompose(input, options))).map(({ u, v }) => [u, v]);
const many = (row) =>
  grid(60, 5)
    .map(([u, v], at) => `${row(u + 1, v + 1, at)}\n`)
    .join("");
const parquet = (columns) =>
  Buffer.from(
    parquetWriteBuffer({ columnData: Object.entries(columns).map(([name, data]) => ({ name, data })) }),
  );

test.each([
  ["lists", "0 0 1 2\n1 0 1\n2 1 2 3 4\n", /--from adjacency/],
  ["padded baskets", "tea,jam,,\ntea,rye,oat,jam\nrye,oat,tea,\n", /--from baskets/],
  ["a matrix", "1 1 0\n0 1 1\n1 0 1\n", /--from matrix/],
  ["two long rows", "1 1 2 2 2 3 3 3\n1 2 1 2 3 1 2 3\n", /--from edge-index/],
  ["a list in a cell", "user,tags\n1,a|b\n2,a|b|c\n3,c|a\n", /--split '\|'/],
  [
    "a column that never repeats",
    `review,who,what\n${many((u, v, at) => [at, u, v])}`,
    /nothing repeats.*--columns/,
  ],
  ["dates", `who,when,what\n${many((u, v) => [u, `2025-01-0${v}`, v])}`, /dates.*--columns/],
  ["a late 1.0", `${many((u, v) => [u, v])}1.0,2\n`, /line 301: .*1 and 1.0/],
  ["a late NULL", `user,item\n${many((u, v) => [`u${u}`, `i${v}`])}u1,\\N\n`, /line 302: .*\\N.*--missing/],
  [
    "a late row with more fields",
    `${many((u, v) => `u${u} i${v}`)}Ann Lee i1\n`,
    /line 301: the row has 3 fields/,
  ],
  ["a late list of integers", `${many((u, v) => `${u} ${v}`)}1 2 3 4\n`, /line 301: the row has 4 fields/],
  ["a late row that splits otherwise", `${many((u, v) => `${u}\t${v}\t1`)}7 2\t5\n`, /line 301/],
  ["data as the first comments", "#a,1\nb,1\nb,2\n", /line 1: .*--comment/],
  ["ids on both sides", "ann tea\ntea bob\nbob jam\njam ann\n", /both sides/],
  ["both directions", edgeList(grid(5, 5, (u, v) => u !== v)), /both directions/],
  ["quotes that swallow rows", 'a,b,"x\nc,d,y\ne,f,z"\na,d,w\n', /line 1: .*2 more lines/],
  ["a cut KONECT file", "% bip unweighted\n% 4 2 2\n1 1\n", /promises 4 rows/],
  [
    "a first record that lacks a field",
    '{"b":1,"c":2}\n{"a":1,"b":1,"c":3}\n',
    /"a" may be meant.*--columns/,
  ],
  ["better names in Parquet", parquet({ a: [1], b: [2], user_id: [3] }), /"user_id" may be meant.*--columns/],
])("an error names the cause for %s", async (_, text, message) => {
  await expect(summaryOf(text)).rejects.toThrow(message);
});

test.each([
  [
    "addresses",
    "101\t12 Elm Road\n102\t12 Oak Lane\n",
    [
      [101, "12 Elm Road"],
      [102, "12 Oak Lane"],
    ],
  ],
  [
    "card numbers",
    "4111 1111 1111 1111,7\n4111 1111 2222 2222,7\n",
    [
      ["4111 1111 1111 1111", 7],
      ["4111 1111 2222 2222", 7],
    ],
  ],
  [
    "a comma in an attribute",
    "a x {'w': 1, 'k': 2}\na y {'w': 1, 'k': 2}\n",
    [
      ["a", "x"],
      ["a", "y"],
    ],
  ],
  [
    "a stray quote",
    '1\t2\t"so\n3\t4\tgood"\n',
    [
      [1, 2],
      [3, 4],
    ],
  ],
  [
    "a symmetric KONECT file",
    "% sym unweighted\n1 2\n3 3\n",
    [
      [1, 2],
      [2, 1],
      [3, 3],
    ],
  ],
  ["RecBole's header", "a:token\tb:token\nx\ty\n", [["x", "y"]]],
])("%s splits rightly, with no warning", async (_, text, edges) => {
  expect(await edgesOf(Buffer.from(text))).toEqual(edges);
  expect((await summaryOf(text)).warnings).toEqual([]);
});

test("the loop for ordinary rows reads what splitting each row does", () =>
  property(
    40,
    fc.nat(),
    fc.constantFrom(",", "\t", " "),
    fc.constantFrom(0, 0.002, 0.2),
    async (seed, delimiter, oddShare) => {
      const random = seeded(seed);
      const pick = (items) => items[Math.floor(random() * items.length)];
      const label = () => `${pick(["k", "é", "", "0"])}${Math.floor(random() * 300)}`;
      const field = () =>
        random() < oddShare
          ? pick([`" ${label()}"`, `"a""${label()}"`, `'${label()}`, `${label()} `])
          : pick([label(), `"${label()}"`]);
      const rows = Array.from(
        { length: 3000 },
        () => [field(), field(), '"x""y"'].join(delimiter) + pick(["\n", "\r\n"]),
      );
      const text = Buffer.from(`${["u", "v", "w"].join(delimiter)}\n${rows.join("")}`);
      expect(await edgesOf(text, { delimiter })).toEqual(await edgesOf(text, { delimiter, where: "w!=z" }));
    },
  ));

test("shards are joined by name", async () => {
  expect(await edgesOf([chunked("who,what\n1,2\n"), chunked("what,who\n3,1\n")])).toEqual([
    [1, 2],
    [1, 3],
  ]);
});

test("a header may stand in a comment", async () => {
  expect(await edgesOf(Buffer.from("# w, a, b\n9,1,2\n"), { columns: ["a", "b"] })).toEqual([[1, 2]]);
});

test("a folder of Parquet files has its partitions as columns", async () => {
  const folder = scratchDirectory();
  for (const [name, item] of [
    ["a%2Fb", [1, 2]],
    ["c", [2]],
  ]) {
    mkdirSync(join(folder, `user=${name}`));
    writeFileSync(join(folder, `user=${name}`, "part-0.parquet"), parquet({ item }));
  }
  writeFileSync(join(folder, "_SUCCESS"), "");
  expect(await edgesOf(folder, { columns: ["user", "item"] })).toEqual([
    ["a/b", 1],
    ["a/b", 2],
    ["c", 2],
  ]);
  writeFileSync(join(folder, "more.csv"), "1,2\n");
  await expect(edgesOf(folder)).rejects.toThrow(/"more.csv" in it is no Parquet file/);
});

test.skipIf(!hasTool("xz") || !hasTool("bzip2"))("xz inside xz, and padded bzip2, are read", async () => {
  const text = Buffer.from(many((u, v) => [u, v]));
  for (const packed of [
    compress("xz", compress("xz", text)),
    Buffer.concat([compress("bzip2", text), Buffer.alloc(700)]),
  ])
    expect(await summaryOf(packed)).toMatchObject({ edges: 300 });
});

test("a zip entry's name may be in code page 437", async () => {
  const packed = Buffer.from(
    Buffer.from(await zip({ "caf~.txt": "1 2\n", "b.txt": "" }))
      .toString("latin1")
      .replaceAll("caf~", "caf\x82"),
    "latin1",
  );
  expect(await summaryOf(packed, { entry: "café.txt" })).toMatchObject({ edges: 1 });
});
