import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { decompose, generate } from "../../../build/pipelines/index.js";
import { COMPRESSORS, compress, hasTool, tar, zip } from "../../support/containers.js";
import { FIGURE_1 } from "../../support/graphs.js";
import { all, bytesOf, chunked, edgeList, scratchDirectory } from "../../support/running.js";

const TEXT = edgeList(FIGURE_1);
const read = async (input, options) => (await all(decompose(input, options))).map(({ u, v }) => [u, v]);
const large = await bytesOf(generate({ edges: 250_000, upper: 1e7, lower: 1e7, upperSkew: 0, to: "tsv" }));
const largeResult = await bytesOf(decompose(large));

for (const name of COMPRESSORS) {
  describe.skipIf(name !== "gzip" && !hasTool(name))(name, () => {
    test("all members are read, even if they are cut inside a line", async () => {
      const members = [TEXT.slice(0, 13), "", TEXT.slice(13)].map((part) => compress(name, part));
      for (const size of [1, 7, 1000])
        expect(await read(chunked(Buffer.concat(members), [size]))).toEqual(FIGURE_1);
    });

    test("a file of many blocks is read whole", async () => {
      const path = join(scratchDirectory(), "graph");
      writeFileSync(path, compress(name, large));
      expect((await bytesOf(decompose(path))).equals(largeResult)).toBe(true);
    });

    test("a file cut at any byte past its signature is refused", async () => {
      const packed = compress(name, TEXT);
      for (let cut = 10; cut < packed.length; cut++) {
        await expect(read(packed.subarray(0, cut))).rejects.toThrow(
          new RegExp(`${name} data is (truncated|corrupt)`),
        );
      }
    });

    test("a changed byte is refused or does no harm", async () => {
      const packed = compress(name, TEXT);
      for (let at = 10; at < packed.length; at++) {
        const damaged = Buffer.from(packed);
        damaged[at] ^= 1;
        const outcome = await read(damaged).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.name).toBe("BitrussError");
        else expect(outcome).toEqual(FIGURE_1);
      }
    });

    test("data after its end is never dropped in silence", async () => {
      for (const tail of ["9 9\n", "\0\0\0\0" + "9 9\n"]) {
        await expect(read(Buffer.concat([compress(name, TEXT), Buffer.from(tail)]))).rejects.toThrow(
          /truncated|corrupt/,
        );
      }
    });
  });
}

describe.each([
  ["tar", tar],
  ["zip", zip],
  ["Zip64", (files) => zip(files, { zip64: true, stored: true })],
])("%s", (_, pack) => {
  test("the one data file is chosen", async () => {
    const files = { "g/README.txt": "a b", "__MACOSX/g/._e.txt": "\0", "../e.txt": TEXT };
    const results = decompose(await pack(files));
    expect(await results.summary()).toMatchObject({ edges: 11, input: [{ entry: "../e.txt" }] });
  });

  test("KONECT's out.* is chosen from among its other files, wherever it stands", async () => {
    expect(await read(await pack({ "g/meta.g": "x", "g/out.g": TEXT, "g/ent.g.name": "y" }))).toEqual(
      FIGURE_1,
    );
  });

  test("several candidates are listed, and --entry chooses", async () => {
    const archive = await pack({ "d/a.csv": "x", "d/b.csv.gz": compress("gzip", TEXT) });
    await expect(read(archive)).rejects.toThrow(/--entry.*: "d\/a.csv", "d\/b.csv.gz"/);
    await expect(read(archive, { entry: "c.csv" })).rejects.toThrow(/no entry "c.csv"/);
    for (const entry of ["d/b.csv.gz", "b.csv.gz"]) expect(await read(archive, { entry })).toEqual(FIGURE_1);
  });

  test("an error names the entry", async () => {
    await expect(read(await pack({ "e.txt": `${TEXT}9\n` }))).rejects.toThrow(/input \(e\.txt\), line 12/);
  });

  test("a large entry is read whole, and refused if the archive is cut", async () => {
    const archive = await pack({ "out.g": large });
    expect((await bytesOf(decompose(chunked(archive)))).equals(largeResult)).toBe(true);
    for (const cut of [archive.length >> 1, archive.length - 1024]) {
      await expect(read(archive.subarray(0, cut))).rejects.toThrow(/truncated/);
    }
  });
});

test("a zip entry that fails its checksum is refused", async () => {
  const archive = zip({ "e.txt": TEXT }, { stored: true });
  archive[archive.indexOf("3 4")] = 57;
  await expect(read(archive)).rejects.toThrow(/checksum/);
});

test("an Excel workbook is refused by name", async () => {
  await expect(read(zip({ "[Content_Types].xml": "<x/>", "xl/workbook.xml": "<x/>" }))).rejects.toThrow(
    /xlsx/,
  );
});

test("shards are read in order, each in its own format and with its own header", async () => {
  const directory = scratchDirectory();
  const paths = FIGURE_1.map(([u, v], i) => {
    const path = join(directory, `part-${i}`);
    writeFileSync(path, i % 2 ? compress("gzip", `target,source\n${v},${u}\n`) : `{"u":${u},"v":${v}}`);
    return path;
  });
  expect(await read(paths)).toEqual(FIGURE_1);
  writeFileSync(paths[5], "1 2\n3 4\n5\n");
  await expect(read(paths)).rejects.toMatchObject({ file: paths[5], line: 3 });
});

describe("Parquet", () => {
  const parquet = (options) => Buffer.from(parquetWriteBuffer({ rowGroupSize: 2, ...options }));
  const ids = [2n ** 62n + 1n, 2n ** 62n + 2n, -3n];
  const columnData = [
    { name: "stars", data: [1.5, null, 2], type: "DOUBLE" },
    { name: "user", data: ids, type: "INT64" },
    { name: "item", data: ["é", "b", "c"], type: "STRING" },
  ];

  test("columns are chosen, row groups are joined, and 64-bit ids keep every digit", async () => {
    expect(await read(parquet({ columnData }), { columns: ["user", "item"] })).toEqual(
      ids.map((id, i) => [String(id), columnData[2].data[i]]),
    );
  });

  test("whole decimals keep every digit too", async () => {
    const decimal = {
      type: "FIXED_LEN_BYTE_ARRAY",
      type_length: 16,
      converted_type: "DECIMAL",
      scale: 0,
      precision: 38,
    };
    const schema = [
      { name: "root", num_children: 2 },
      ...["a", "b"].map((name) => ({ name, ...decimal, repetition_type: "REQUIRED" })),
    ];
    const file = parquet({ schema, columnData: ["a", "b"].map((name) => ({ name, data: ids })) });
    expect(await read(file)).toEqual(ids.map((id) => [String(id), String(id)]));
  });

  test("a null id and a cut file are refused", async () => {
    await expect(read(parquet({ columnData }), { columns: [1, 2] })).rejects.toThrow(
      /row 2: column "stars" is null/,
    );
    await expect(read(parquet({ columnData }).subarray(0, 200))).rejects.toThrow(/Parquet data is truncated/);
  });
});

test.skipIf(!hasTool("zstd"))("a failed zstd read gives its memory back", async () => {
  const rows = Array.from({ length: 200_000 }, (_, row) => `${row} ${row % 7}\n`).join("");
  const damaged = compress("zstd", `1 2\n3\n${rows}`);
  const fail = () => expect(decompose(damaged, { memory: "300M" }).summary()).rejects.toThrow(/line 2/);
  await fail();
  const before = process.memoryUsage.rss();
  for (let round = 0; round < 150; round++) await fail();
  expect(process.memoryUsage.rss() - before).toBeLessThan(100 * 2 ** 20);
});
