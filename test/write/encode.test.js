import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetReadObjects } from "hyparquet";
import { expect, test } from "vitest";
import { communities, decompose } from "../../build/pipelines/index.js";
import { FIGURE_1, grid, property } from "../support/graphs.js";
import { all, bytesOf, ndjson, scratchDirectory } from "../support/running.js";

const text = async (pairs, options) => String(await bytesOf(decompose(pairs, options)));

test("integers of every length are written as JavaScript writes them", () =>
  property(
    100,
    fc.uniqueArray(
      fc
        .tuple(fc.nat(15), fc.nat(), fc.boolean())
        .map(([digits, n, nines]) => (nines ? 10 ** digits - (n % 2) : n % 10 ** digits)),
    ),
    async (ids) => {
      expect(await text(ids.map((id) => [id, id]))).toBe(
        ids.map((id) => `{"u":${id},"v":${id},"bitruss":0}\n`).join(""),
      );
    },
  ));

test("so is every group of four digits, leading or not", async () => {
  const pairs = Array.from({ length: 10_000 }, (_, id) => [id, 10_000 + id]);
  expect(await text(pairs)).toBe(pairs.map(([u, v]) => `{"u":${u},"v":${v},"bitruss":0}\n`).join(""));
});

test("a side with one text label is written wholly as strings", async () => {
  expect(
    await text(
      [
        [1, 2],
        ["x", 3],
      ],
      { support: true },
    ),
  ).toBe('{"u":"1","v":2,"bitruss":0,"support":0}\n{"u":"x","v":3,"bitruss":0,"support":0}\n');
});

test("JSON escapes what would steer a terminal", async () => {
  expect(await text([["\x1b[2J\u009b\u2028", 'é"\\']])).toBe(
    '{"u":"\\u001b[2J\\u009b\\u2028","v":"é\\"\\\\","bitruss":0}\n',
  );
});

test.each([
  ["=SUM(A1)", `"'=SUM(A1)"`, "=SUM(A1)"],
  ["@a", `"'@a"`, "@a"],
  ["-1+2", `"'-1+2"`, "-1+2"],
  ["\t=1", `"'\t=1"`, '"\t=1"'],
  ["-1.5", "-1.5", "-1.5"],
  ['a,"b"', '"a,""b"""', '"a,""b"""'],
  ["#tag", '"#tag"', '"#tag"'],
])("in CSV %j is inert, unless raw labels are asked for", async (label, inert, raw) => {
  expect(await text([[label, 1]], { to: "csv" })).toBe(`u,v,bitruss\n${inert},1,0\n`);
  expect(await text([[label, 1]], { to: "tsv", rawLabels: true })).toBe(`u\tv\tbitruss\n${raw}\t1\t0\n`);
});

test("rows that overflow the formatting buffers come out whole and in order", async () => {
  const pairs = grid(12, 12).map(([u, v]) => [`${u}`.padEnd(60_000, "\x01"), `${v}`.padEnd(9000, "x")]);
  expect(ndjson(await text(pairs)).map(({ u, v }) => [u, v])).toEqual(pairs);
});

test("members are a JSON array in a CSV cell", async () => {
  const pairs = grid(2, 2).map(([u, v]) => [`"${u}`, v]);
  expect(String(await bytesOf(communities(pairs, { to: "csv", members: true })))).toBe(
    'id,parent,bitruss,upper,lower,edges,density,upperMembers,lowerMembers\n0,,1,2,2,4,1,"[""\\""0"",""\\""1""]","[0,1]"\n',
  );
});

test("the extension picks format and compression", async () => {
  const directory = scratchDirectory();
  const pairs = grid(2, 60_000);
  const saved = async (name) => {
    await decompose(pairs).write(join(directory, name));
    return readFileSync(join(directory, name));
  };
  expect(String(gunzipSync(await saved("a.ndjson.gz")))).toBe(await text(pairs));
  expect(String(await saved("a.CSV"))).toBe(await text(pairs, { to: "csv" }));
  const rows = await parquetReadObjects({ file: new Uint8Array(await saved("a.parquet")).buffer });
  expect(rows.map(({ u, v, bitruss }) => `${u} ${v} ${bitruss}`).join()).toBe(
    pairs.map(([u, v]) => `${u} ${v} 59999`).join(),
  );
  await expect(saved("a.ndjson.zst")).rejects.toMatchObject({ code: "USAGE" });
  expect(readdirSync(directory).sort()).toEqual(["a.CSV", "a.ndjson.gz", "a.parquet"]);
});

test("a slow stream gets one chunk at a time, and may keep them", async () => {
  const pairs = grid(2, 150_000);
  const chunks = [];
  let mostWaiting = 0;
  const slow = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      setTimeout(() => {
        mostWaiting = Math.max(mostWaiting, this.writableLength - chunk.length);
        done();
      }, 5);
    },
  });
  await decompose(pairs).write(slow);
  expect(chunks.length).toBeGreaterThan(5);
  expect(mostWaiting).toBe(0);
  expect(String(Buffer.concat(chunks))).toBe(await text(pairs));
});

test("no edges are no rows, in every format", async () => {
  expect(await text([])).toBe("");
  expect(await text([], { to: "csv" })).toBe("u,v,bitruss\n");
  expect(await all(decompose(await bytesOf(decompose(FIGURE_1, { to: "parquet", minK: 9 }))))).toEqual([]);
});
