import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as arrow from "@uwdata/flechette";
import { expect, test } from "vitest";
import { cores, count } from "../../build/pipelines/index.js";
import { tar, zip } from "../support/containers.js";
import { all, scratchDirectory } from "../support/running.js";
import { SAVED } from "../support/tables.js";

const inputOf = (texts) => [texts].flat().map((text) => Buffer.from(text));
const edgesOf = async (input, options) =>
  (await all(cores(input, { alpha: 1, ...options }))).map(({ u, v }) => `${u}~${v}`).join(" ");
const graphml = (keys, body) =>
  `<graphml>${keys.map((name) => `<key id="${name}" for="node" attr.name="${name}"/>`).join("")}<graph>${body}</graph></graphml>`;
const node = (id, data = {}) =>
  `<node id="${id}">${Object.entries(data)
    .map(([key, value]) => `<data key="${key}">${value}</data>`)
    .join("")}</node>`;
const edge = (source, target) => `<edge source="${source}" target="${target}"/>`;
const igraph = (a, b) =>
  graphml(
    ["type", "name"],
    node("n0", { type: false, name: a }) + node("n1", { type: true, name: b }) + edge("n0", "n1"),
  );
const TYPES = { user: "integer", item: "text" };
const ROW = [{ user: 1, item: "a" }];

test.each([
  ["id,user,item\n1,a,x\n", "a~x"],
  ["timestamp,session_id,item_id\n5,a,x\n", "a~x"],
  ["movieId,userId,rating\n1,2,3\n", "1~2"],
  ["item_id,rating,user_name,user_id\nx,5,Ann,a\n", "a~x"],
  ['{"rating":5,"parent_asin":"x","reviewerID":"a"}', "a~x"],
  [["user,item\na,x\n", "product,customer\ny,b\n"], "a~x b~y"],
  [["id,user,item\n1,2,3\n", "4,5,6\n"], "2~3 5~6"],
  ["user,item\n#a,x\n%b,y\n# a note\nc,z\n", "#a~x %b~y c~z"],
  ["user,item\na,x,,\nb,y\n", "a~x b~y"],
  ['user,item,text\na,x,"one, two\nthree"\n', "a~x"],
  ["user,item\n1.0,x\n2.0,x\n", "1.0~x 2.0~x"],
  ['user,items\na,"{x,""y,z""}"\nb,"[\'p, q\', \'r\']"\nc,NULL\n', "a~x a~y,z b~p, q b~r", { split: "," }],
  ["a,(x)|(y)\n", "a~(x) a~(y)", { split: "|" }],
  ["a: x, y\nb: x\n", "a~x a~y b~x", { from: "adjacency" }],
  [",x,y\na,yes,no\nb,N/A,50%\n", "a~x b~y", { from: "matrix" }],
  ['*Vertices 3 2\n1 "2"\n*Partition p\n*Vertices 3\n1\n1\n2\n*Edges\n1 3\n2 3\n', "2~3 2 (2)~3"],
  [`%%MatrixMarket matrix coordinate pattern general\r\n${"% note\r\n".repeat(60)}1 1 1\r\n1 1\r\n`, "1~1"],
  [
    graphml(
      ["type"],
      node("a", { type: "free" }) +
        node("b", { type: "paid" }) +
        node("x", { type: "free" }) +
        edge("a", "x") +
        edge("b", "x"),
    ),
    "a~x b~x",
  ],
  [
    '{"nodes":[{"id":["u",1],"bipartite":0},{"id":["i",1],"bipartite":1}],"links":[{"source":["i",1],"target":["u",1]}]}',
    '["u",1]~["i",1]',
  ],
])("%j is read as %s", async (texts, expected, options) => {
  expect(await edgesOf(inputOf(texts), options)).toBe(expected);
});

test.each([
  [
    "user,item,source,target\na,x,web,ios\n",
    /line 1: more than one pair.*--columns/,
    { columns: [1, 2] },
    "a~x",
  ],
  ["date,who,what\n5,a,x\n", /"date".*--columns/, { columns: [2, 3] }, "a~x"],
  [["who,what\n1,2\n", "thing,somebody\n4,3\n"], /earlier file.*--columns/, { columns: [1, 2] }, "1~2 4~3"],
  ["user,item\na,x\n,y\n", /line 3: .*--missing skip/, { missing: "skip" }, "a~x"],
  [
    "user,item\na,x\n[deleted],y\n",
    /line 3: "\[deleted\]".*--missing/,
    { missing: "keep" },
    "a~x [deleted]~y",
  ],
  ["user,item\na,x\nNULL,y\n", /line 3: "NULL".*--missing/, { where: "user!=NULL" }, "a~x"],
  ['{"u":1,"v":2}\n{"u":null,"v":2}\n', /line 2: .*--missing/, { missing: "skip" }, "1~2"],
  ["user,item\n1.23457E+17,x\n", /line 2: .*rounded.*--float-ids/, { floatIds: "keep" }, "1.23457E+17~x"],
  ["user,item\n1,x\n1.0,y\n", /line 3: .*1 and 1\.0.*--float-ids/, { floatIds: "keep" }, "1~x 1.0~y"],
  ["user,title,n\n1,A,4\n2,B, C,5\n", /line 3: .*4 fields.*--ragged/, { ragged: true }, "1~A 2~B"],
  ['user,item\na,"x\nb,y\nc,z"\n', /line 2: .*--quotes none/, { quotes: "none" }, 'a~"x b~y c~z"'],
  ['user,item\n"a\\"b",x\n', /line 2: .*--quotes backslash/, { quotes: "backslash" }, 'a"b~x'],
  ["user,item\n1,2\n#3,4\n", /line 3: .*--comment/, { comment: "#" }, "1~2"],
  ["1,2\n1,3\n2,3\nTotal,8\n", /line 4: "Total".*--ids text/, { ids: "text" }, "1~2 1~3 2~3 Total~8"],
  ["wer,was\na,x\na,y\nb,x\n", /line 1: .*--header/, { header: true }, "a~x a~y b~x"],
  ["a;b,c\nd;e,f\n", /line 1: .*--delimiter/, { delimiter: "," }, "a;b~c d;e~f"],
  [
    "#a,#b\nc,#a\n",
    /line 1: .*--comment/,
    { from: "baskets", comment: "" },
    "1~#a 1~#b 2~c 2~#a",
    { from: "baskets" },
  ],
  ["x,y\n2,0\n0,3\n", /--no-row-labels/, { from: "matrix", rowLabels: false }, "1~x 2~y", { from: "matrix" }],
  [
    graphml([], edge("a", "x") + edge("x", "b")),
    /"x" is a source and a target.*--columns/,
    { columns: [1, 2] },
    "a~x x~b",
  ],
  [[igraph("a", "x"), igraph("b", "x")], /--node-labels/, { nodeLabels: "name" }, "a~x b~x"],
])(
  "%j is refused, and read with the flag that the error names",
  async (texts, message, options, expected, before) => {
    await expect(edgesOf(inputOf(texts), before)).rejects.toThrow(message);
    expect(await edgesOf(inputOf(texts), options)).toBe(expected);
  },
);

test("a pruned log with all its columns is read again with no options", async () => {
  const log = Buffer.from("userId,movieId,rating,timestamp\n1,1,4.0,9\n1,2,3.5,9\n2,1,5.0,9\n2,2,1.0,9\n");
  expect(await count(cores(log, { alpha: 2, keep: "all" })).summary()).toMatchObject({ butterflies: 1 });
});

test.each([zip, tar])(
  "entries are shards, in the order of the flags, and none is passed over in silence",
  async (pack) => {
    const archive = await pack({
      "d/oct.csv": "1 1\n",
      "d/nov.csv": "2 2\n",
      "d/thumbs_up.tsv": "3 3\n",
      README: "",
    });
    await expect(edgesOf(archive)).rejects.toThrow(/--entry.*oct.*nov.*thumbs_up/);
    expect(await edgesOf(archive, { entry: ["thumbs_up.tsv", "*.csv"] })).toBe("3~3 1~1 2~2");
    const { input } = await count(archive, { entry: "*.csv" }).summary();
    expect(input).toMatchObject([
      { entry: "d/oct.csv", rows: 1, passedOver: ["d/thumbs_up.tsv", "README"] },
      { entry: "d/nov.csv", rows: 1 },
    ]);
  },
);

function folderOf(files) {
  const folder = scratchDirectory();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

test("a folder's Parquet files are known by their content, and a partition may be an end", async () => {
  const part = SAVED.parquet(ROW, { user: "integer" });
  expect(
    await edgesOf(
      folderOf({ "item=x/000000_0_copy_1": part, "item=y/thumbs_up.parquet": part, _SUCCESS: "" }),
    ),
  ).toBe("1~x 1~y");
});

test.each([
  ["t/_delta_log/0.json", "", /Delta/],
  ["t/metadata/v1.metadata.json", "t/data", /Iceberg/],
  ["t/_spark_metadata/0", "t/data/day=1", /Spark/],
])("a folder with %s is refused", async (mark, inner, message) => {
  const folder = folderOf({ [mark]: "{}", "t/data/day=1/a.parquet": SAVED.parquet(ROW, TYPES) });
  await expect(edgesOf(join(folder, inner))).rejects.toThrow(message);
});

test.each([SAVED.parquet(ROW, TYPES), SAVED.arrow(ROW, TYPES), SAVED.arrow(ROW, TYPES, "file")])(
  "binary files that were joined are refused (%#)",
  async (bytes) => {
    expect(await edgesOf(bytes)).toBe("1~a");
    await expect(edgesOf(Buffer.concat([bytes, bytes]))).rejects.toThrow(/joined/);
  },
);

test("an Arrow stream needs no end marker, and its text must be UTF-8", async () => {
  const bytes = SAVED.arrow([{ user: 1, item: "zzz" }], TYPES);
  expect(await edgesOf(bytes.subarray(0, -8))).toBe("1~zzz");
  bytes[bytes.indexOf("zzz")] = 0xe9;
  await expect(edgesOf(bytes)).rejects.toThrow(/row 1: column "item" is not valid UTF-8/);
});

test("ids that 32 bits have rounded are refused", async () => {
  await expect(
    edgesOf(SAVED.parquet([{ user: 2 ** 24 + 1, item: "a" }], { ...TYPES, user: "float" })),
  ).rejects.toThrow(/32-bit float/);
});

test("reading Arrow leaves the host's codecs alone", async () => {
  const codec = { encode: (bytes) => bytes, decode: (bytes) => bytes };
  arrow.setCompressionCodec(arrow.CompressionType.ZSTD, codec);
  await edgesOf(SAVED.arrow(ROW, TYPES));
  expect(arrow.getCompressionCodec(arrow.CompressionType.ZSTD)).toBe(codec);
});
