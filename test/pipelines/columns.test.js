import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromArrays, tableToIPC, timeSecond } from "@uwdata/flechette";
import fc from "fast-check";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { communities, cores, count, decompose, rings } from "../../build/pipelines/index.js";
import { graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf, command, fixture, scratchDirectory } from "../support/running.js";

const textOf = async (results) => String(await bytesOf(results));
const arrayBuffer = (bytes) => new Uint8Array(bytes).buffer;
const NAMES = ["user", "item", "stars", "note"];
const logOf = (pairs) =>
  pairs.map(([user, item], row) => ({ user, item, stars: (row * 7) % 5, note: `n, ${row}` }));
const SAVED = {
  objects: (log) => log,
  csv: (log) =>
    Buffer.from(
      [NAMES, ...log.map((row) => Object.values(row).map((cell) => JSON.stringify(cell)))].join("\n"),
    ),
  ndjson: (log) => Buffer.from(log.map((row) => JSON.stringify(row)).join("\n")),
  json: (log) => Buffer.from(JSON.stringify(log)),
  parquet: (log) =>
    Buffer.from(
      parquetWriteBuffer({ columnData: NAMES.map((name) => ({ name, data: log.map((row) => row[name]) })) }),
    ),
};
const columns = ["user", "item"];
const filled = graphs.filter((pairs) => pairs.length > 0);

test("where and keep give what a filter before and a join after would, in every format", () =>
  property(
    150,
    filled,
    tunings,
    fc.constantFrom(...Object.values(SAVED)),
    fc.nat(3),
    fc.boolean(),
    async (pairs, tuning, save, minK, densest) => {
      const log = logOf(pairs);
      const passed = log.filter(({ stars, note }) => stars >= 1 && note !== "n, 3");
      const numbers = decomposeByDefinition(passed.map(({ user, item }) => [user, item]));
      const expected = passed
        .map((row) => ({
          ...row,
          bitruss: numbers.find(({ u, v }) => u === row.user && v === row.item).bitruss,
        }))
        .filter(({ bitruss }) => bitruss >= minK)
        .sort((a, b) => Number(densest) * (b.bitruss - a.bitruss));
      const options = {
        columns,
        where: ["stars >= 1", "4!=n, 3"],
        keep: "all",
        minK,
        order: densest ? "densest" : "input",
      };
      const results = decompose(save(log), tuned(tuning, options));
      expect(await all(results)).toEqual(expected);
      expect((await results.summary()).filtered).toBe(log.length - passed.length);
    },
  ));

test.each([
  [count, { per: "edge" }],
  [cores, { alpha: 3, beta: 3 }],
  [communities, { per: "edge", top: 1 }],
  [rings, { per: "edge" }],
])("keep repeats an edge of a result for each of its rows, case %#", async (call, options) => {
  const log = logOf([...grid(15, 15), ...grid(3, 3), ...grid(900, 1).map(([u]) => [u + 15, u + 15])]);
  const edges = await all(call(log, { ...options, columns }));
  const joined = log.flatMap(({ user, item, note }) =>
    edges.filter(({ u, v }) => u === user && v === item).map((edge) => ({ ...edge, note })),
  );
  expect(joined.length).toBe(edges.length + 9);
  expect(await all(call(log, { ...options, columns, keep: ["note"] }))).toEqual(joined);
});

test("text comes out with every digit, as a number if all its column is, and inert", async () => {
  const csv = Buffer.from(
    'u,v,real,zip,long,=f,gap\n1,2,4.50,007,9007199254740993,=1+1,\n1,3,3,12,5,"a""b",7\n',
  );
  expect(await textOf(decompose(csv, { keep: "all" }))).toBe(
    '{"u":1,"v":2,"real":4.50,"zip":"007","long":"9007199254740993","=f":"=1+1","gap":null,"bitruss":0}\n' +
      '{"u":1,"v":3,"real":3,"zip":"12","long":"5","=f":"a\\"b","gap":7,"bitruss":0}\n',
  );
  expect(await textOf(decompose(csv, { keep: [6], to: "csv" }))).toBe(
    'u,v,bitruss,"\'=f"\n1,2,0,"\'=1+1"\n1,3,0,"a""b"\n',
  );
  const [first] = await parquetReadObjects({
    file: arrayBuffer(await bytesOf(decompose(csv, { keep: "all", to: "parquet" }))),
  });
  expect(first).toMatchObject({ real: 4.5, zip: "007", long: 9007199254740993n, gap: null });
});

test.each([(lines) => lines.join("\n"), (lines) => `[${lines}]`])(
  "JSON keeps its types, and a field that comes late, case %#",
  async (save) => {
    const line = '{"u":1,"v":"2","w":12345678901234567890.5,"x":{"a":[1,true,"b"]},"y":false}';
    const rows = await textOf(
      decompose(Buffer.from(save([...Array(150).fill(line), '{"u":1,"v":"3","z":1}'])), { keep: "all" }),
    );
    expect(rows.split("\n").slice(-3, -1)).toEqual([
      `${line.slice(0, -1)},"z":null,"bitruss":0}`,
      '{"u":1,"v":"3","w":null,"x":null,"y":null,"z":1,"bitruss":0}',
    ]);
  },
);

test("Parquet keeps its types", async () => {
  const typed = [
    [{ name: "u", type: "INT32" }, 1],
    [{ name: "v", type: "INT64" }, 2n],
    [
      { name: "price", type: "INT64", converted_type: "DECIMAL", precision: 18, scale: 2 },
      -123456789012345605n,
    ],
    [{ name: "day", type: "INT32", converted_type: "DATE" }, 20_000],
    [{ name: "at", type: "INT64", converted_type: "TIMESTAMP_MICROS" }, 1_700_000_000_000_001n],
    [{ name: "ok", type: "BOOLEAN" }, true],
  ];
  const schema = [
    { name: "root", num_children: typed.length },
    ...typed.map(([element]) => ({ ...element, repetition_type: "OPTIONAL" })),
  ];
  const input = Buffer.from(
    parquetWriteBuffer({ schema, columnData: typed.map(([{ name }, value]) => ({ name, data: [value] })) }),
  );
  const output = await bytesOf(
    cores(input, { alpha: 1, keep: "all", to: "parquet", where: "day=2024-10-04" }),
  );
  expect(parquetMetadata(arrayBuffer(output)).schema).toMatchObject(schema);
  expect(await textOf(cores(output, { alpha: 1, keep: "all" }))).toBe(
    '{"u":1,"v":2,"price":-1234567890123456.05,"day":"2024-10-04","at":"2023-11-14T22:13:20.000001Z","ok":true}\n',
  );
});

test.each([
  [{ where: "score>1" }, /line 1: --where names "score", but there are "u", "v", "bitruss"/],
  [{ where: "bitruss>1" }, /line 3: --where compares with a number, but column "bitruss" holds "x"/],
  [{ keep: "all" }, /two columns named "bitruss"/],
  [{ keep: [4] }, /--keep names "4"/],
])("%j is refused", async (options, message) => {
  await expect(all(decompose(Buffer.from("u,v,bitruss\n1,2,3\n1,3,x\n"), options))).rejects.toThrow(message);
});

test.each([
  ["--where", "stars"],
  ["count", "--keep", "all"],
  ["tips", "--to", "graphml"],
])("%s %s %s is wrong usage", async (...args) => {
  expect((await command([...args, fixture("orders.csv")])).status).toBe(2);
});

test("a checkpoint knows its filter, and resumes with columns to keep", async () => {
  const [checkpoint, input] = [scratchDirectory(), SAVED.csv(logOf(grid(5, 5)))];
  const options = { where: "stars>0", keep: ["note"] };
  await decompose(input, { checkpoint, where: "stars>0" }).summary();
  const resumed = decompose(input, { ...options, checkpoint });
  expect(await all(resumed)).toEqual(await all(decompose(input, options)));
  expect((await resumed.summary()).resumed).toBe(true);
  await expect(decompose(input, { checkpoint, where: "stars>1" }).summary()).rejects.toMatchObject({
    code: "CHECKPOINT",
  });
});

test("JSON is one array, also for a name that ends in .json", async () => {
  const pairs = grid(300, 40);
  expect(JSON.parse(await textOf(decompose(pairs, { to: "json" })))).toEqual(await all(decompose(pairs)));
  expect(await textOf(decompose([], { to: "json" }))).toBe("[]\n");
  const path = join(scratchDirectory(), "x.json");
  await decompose([[1, 2]]).write(path);
  expect(JSON.parse(readFileSync(path, "utf8"))).toEqual([{ u: 1, v: 2, bitruss: 0 }]);
});

test("GraphML keeps the sides apart, and reads back as a finished decomposition", async () => {
  const pairs = [...grid(3, 3), ['<a&\n"', " 1"]];
  const xml = await bytesOf(decompose(pairs, { to: "graphml" }));
  expect(String(xml).match(/<node /g)).toHaveLength(8);
  expect(await all(decompose(xml))).toEqual(await all(decompose(pairs)));
  expect(await communities(xml).summary()).not.toHaveProperty("iterations");
});

test("Arrow's time of day stays one in Parquet", async () => {
  const input = tableToIPC(tableFromArrays({ u: [1], v: [2], at: [61] }, { types: { at: timeSecond() } }));
  const file = arrayBuffer(await bytesOf(decompose(input, { keep: "all", to: "parquet" })));
  expect(parquetMetadata(file).schema[3].logical_type).toMatchObject({ type: "TIME", unit: "MILLIS" });
  expect(await parquetReadObjects({ file })).toMatchObject([{ at: 61_000 }]);
});

test("arrays() can be the next call's input", async () => {
  const path = fixture("orders.csv");
  expect(await all(communities(await decompose(path).arrays(), { members: true }))).toEqual(
    await all(communities(path, { members: true })),
  );
});

test.each(["ndjson", "parquet"])(
  "an id keeps its type when a decomposition in %s has lost the text ids",
  async (to) => {
    const [pairs, options] = [[...grid(2, 2), ["x", 1]], { minK: 1, members: true }];
    expect(await all(communities(await bytesOf(decompose(pairs, { minK: 1, to })), options))).toEqual(
      await all(communities(pairs, options)),
    );
  },
);

test("Parquet holds members as lists", async () => {
  const file = arrayBuffer(
    await bytesOf(
      communities(
        grid(2, 2).map(([u, v]) => [u, `i${v}`]),
        { members: true, to: "parquet" },
      ),
    ),
  );
  expect(await parquetReadObjects({ file })).toMatchObject([
    { upperMembers: [0n, 1n], lowerMembers: ["i0", "i1"] },
  ]);
});
