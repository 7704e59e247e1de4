import { describe, expect, test } from "vitest";
import { decompose } from "../../../build/pipelines/index.js";
import { tuned } from "../../support/graphs.js";
import { all, chunked } from "../../support/running.js";

async function read(text, options) {
  const results = decompose(chunked(text), options);
  const edges = (await all(results)).map(({ u, v }) => [u, v]);
  const { warnings, input } = await results.summary();
  return { edges, warnings, how: input[0] };
}

const NUMBERS = [
  [1, 2],
  [1, 3],
  [4, 2],
];
const WORDS = [
  ["ann", "tea"],
  ["ann", "jam"],
  ["bob", "tea"],
];
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("read without a warning", () => {
  test.each([
    ["blanks, padded", "  1   2 \n1\t3\n\n4 \t2", NUMBERS],
    ["KONECT", "% bip\n% 3 2 2\n1 2 1 99\n1 3\t1\n4 2 \n", NUMBERS],
    ["SNAP with CR LF", "# Nodes: 4\r\n# From\tTo\r\n1\t2\r\n1\t3\r\n4\t2\r\n", NUMBERS],
    ["CR alone", "1,2\r1,3\r4,2\r", NUMBERS],
    ["blanks, tabs and commas mixed", "1 2\n1\t3\n4, 2\n", NUMBERS],
    ["double colons", "1::2::5\n1::3::4\n4::2::1\n", NUMBERS],
    ["bars", "1|2\n1|3\n4|2\n", NUMBERS],
    ["semicolons and decimal commas", "a;b;w\n1;2;0,5\n1;3;1,5\n4;2;2,5\n;;\n", NUMBERS],
    ["blanks and decimal commas", "1 2 0,5\n1 3 1,5\n4 2 2,5\n", NUMBERS],
    ["text above numbers", "who what\n1 2\n1 3\n4 2\n", NUMBERS],
    ["an unnamed index", ",user,item\n0,1,2\n1,1,3\n2,4,2\n", NUMBERS],
    ["row names with no heading", '"user","item"\n"1",1,2\n"2",1,3\n"3",4,2\n', NUMBERS],
    ["source and target anywhere", "Weight,Target,Source\n9,2,1\n9,3,1\n9,2,4\n", NUMBERS],
    ["a quoted line break in a further column", '1,2,"x\n5,6"\n1,3,y\n4,2,z\n', NUMBERS],
    ["words with no header", "ann tea\nann jam\nbob tea\n", WORDS],
    ["the usual names", "User ID , Product\n ann , tea\nann,jam\nbob,tea\n", WORDS],
    ["text above numbers in a further column", "who,what,stars\nann,tea,5\nann,jam,4\nbob,tea,1\n", WORDS],
    ["a byte-order mark", "\ufeffann\ttea\nann\tjam\nbob\ttea\n", WORDS],
    ["UTF-16 LE", utf16("\ufeffann,tea\r\nann,jam\r\nbob,tea\r\n"), WORDS],
    ["UTF-16 BE", utf16("\ufeffann,tea\nann,jam\nbob,tea\n").swap16(), WORDS],
    [
      "serial names",
      "user1,item1\nuser2,item2\nuser3,item3\n",
      [1, 2, 3].map((n) => [`user${n}`, `item${n}`]),
    ],
    [
      "leading zeros",
      "7 1\n07 1\n",
      [
        ["7", 1],
        ["07", 1],
      ],
    ],
    [
      "integers of any safe size",
      "-5 9007199254740991\n4294967296 0\n",
      [
        [-5, 2 ** 53 - 1],
        [2 ** 32, 0],
      ],
    ],
    [
      "an integer past 2^53",
      "1 9007199254740993\n1 2\n",
      [
        [1, "9007199254740993"],
        [1, "2"],
      ],
    ],
    [
      "a hash inside a line",
      "a\tC#\na\t#go\n",
      [
        ["a", "C#"],
        ["a", "#go"],
      ],
    ],
    [
      "quotes that are part of a label",
      'a\t"Al" B\na\t5" disk\n',
      [
        ["a", '"Al" B'],
        ["a", '5" disk'],
      ],
    ],
    ["padding, inside quotes too", 'ann,tea\n"ann " ,jam\nbob, tea\n', WORDS],
    ["nothing", "", []],
    ["only comments", "% bip\n", []],
    ["only a header", "user,item\n", []],
    [
      "Matrix Market",
      "%%MatrixMarket matrix coordinate real general\n%\n4 3 3\n1 2 .5\n1 3 1\n4 2 1e3\n",
      NUMBERS,
    ],
    [
      "a symmetric matrix",
      "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n",
      [
        [1, 1],
        [2, 1],
        [1, 2],
      ],
    ],
  ])("%s", async (_, text, edges) => {
    expect(await read(text)).toMatchObject({ edges, warnings: [] });
  });
});

describe("read with a warning that names the flag", () => {
  test.each([
    [
      "a title",
      "Orders, March\n\nuser,item,qty\n1,2,1\n1,3,1\n4,2,1\n",
      NUMBERS,
      /line 1 .*title.*--no-header/,
    ],
    ["a header again", "user,item\n1,2\n1,3\nuser,item\n4,2\n", NUMBERS, /line 4 repeats the header/],
  ])("%s", async (_, text, edges, warning) => {
    expect(await read(text)).toMatchObject({ edges, warnings: [expect.stringMatching(warning)] });
  });
});

describe("options override detection", () => {
  test.each([
    [{ columns: ["User", "item"] }, "day,item,user\n0,2,1\n0,3,1\n0,2,4\n", NUMBERS],
    [{ columns: [3, 1] }, "2 0 1\n3 0 1\n2 0 4\n", NUMBERS],
    [{ header: true }, "0,1\n1,2\n1,3\n4,2\n", NUMBERS],
    [{ header: false }, "user,item\n", [["user", "item"]]],
    [{ delimiter: "," }, "a;b,c\n", [["a;b", "c"]]],
    [{ delimiter: "→" }, "1→2\n1→3\n4→2\n", NUMBERS],
    [{ from: "tsv" }, "1 2\t3\n", [["1 2", 3]]],
    [
      { trim: false, header: false },
      'a ,x\na ," x"\n',
      [
        ["a ", "x"],
        ["a ", " x"],
      ],
    ],
    [{ comment: "" }, "#a b\n", [["#a", "b"]]],
    [{ comment: "/" }, "// x\n1 2\n", [[1, 2]]],
    [{ encoding: "koi8-r" }, Buffer.from("\xc4\xc1 1\n", "latin1"), [["да", 1]]],
  ])("%j", async (options, text, edges) => {
    expect(await read(text, options)).toMatchObject({ edges, warnings: [] });
  });
});

describe("refused, with the line and the cause", () => {
  const many = "1 2\n".repeat(30_000);
  const matrix = "%%MatrixMarket matrix coordinate pattern general\n";
  test.each([
    ["one field", "% c\n1 2\n3 4\n9\n5 6\n", /line 4: expected 2 fields, but found one field: "9"/],
    ["one field, far in", `${many}9\n`, /line 30001: expected 2 fields/],
    ["an empty id", "a,b\na,c\n,d\n", /line 3: column 1 is empty/],
    ["an open quote", 'a,b\na,c\n"x,d\ne,f\n', /line 3: a quote is never closed/],
    ["a NUL byte", `${many}3 \0\0\n`, /line 30001: .*NUL/],
    [
      "invalid UTF-8 after valid",
      Buffer.concat([Buffer.from(`é 1\n${many}`), Buffer.of(0xff, 32, 49)]),
      /line 30002: .*UTF-8.*--encoding/,
    ],
    [
      "a legacy code page",
      Buffer.from("a,b\nc,\xcf\xf0\xe8\xe2\xe5\xf2\n", "latin1"),
      /line 2: .*UTF-8.*--encoding/,
    ],
    ["UTF-16 without a mark", utf16("ann,tea\nann,jam\n"), /line 1: .*--encoding/],
    ["half a character of UTF-16", utf16("\ufeffa,b\na,c\nd,\ud800e\n"), /line 3: .*UTF-16.*--encoding/],
    ["a long line", `1 2\n${"x".repeat(5 << 20)}`, /line 2: the line or record is longer than the limit/],
    ["a long label", `a b\na ${"x".repeat(70_000)}\n`, /line 2: a label of 70000 bytes/],
    ["a wrong entry count", `${matrix}2 2 3\n1 1\n`, /promises 3 entries, but there are 1/],
    ["an entry outside the matrix", `${matrix}2 2 1\n1 3\n`, /line 3: .*outside/],
    ["a dense matrix", "%%MatrixMarket matrix array real general\n1 1\n5\n", /dense/],
    ["Pajek", '*Vertices 3\n1 "a"\n', /Pajek network with one mode/],
    ["other XML", '<?xml version="1.0"?>\n<rss>', /XML/],
    ["DIMACS", "c x\np edge 2 1\ne 1 2\n", /DIMACS/],
    ["UCINET", "DL\nNR=2 NC=2\n", /UCINET/],
    ["hMETIS", "3 4\n1 2\n1 3 4\n2 4\n", /hMETIS/],
    ["GML", 'Creator "x"\ngraph\n[\n node [ id 1 ]', /GML/],
    ["HTML", "\n<!DOCTYPE html>\n<html><body>Not Found", /HTML/],
    ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", /Git LFS/],
    ["other binary data", Buffer.of(0x7f, 69, 76, 70, 2, 1, 1, 0, 0, 0, 0, 0, 3, 0, 9, 9), /binary/],
  ])("%s", async (_, text, message) => {
    await expect(read(text)).rejects.toMatchObject({
      file: "input",
      message: expect.stringMatching(message),
    });
  });

  test("a column that is not there lists those that are", async () => {
    await expect(read("user,item\n1,2\n", { columns: ["user", "page"] })).rejects.toThrow(
      /"page".*"user", "item"/,
    );
  });

  test("an endless line is refused without being read to its end", async () => {
    async function* endless() {
      for (;;) yield Buffer.alloc(1 << 16, "x");
    }
    await expect(all(decompose(endless()))).rejects.toMatchObject({ code: "LIMIT" });
  });
});

test.each([
  "% é\r\n10 20\r\n10\t300 x\r\n\r\n4000 20\r50000 1234567890",
  '\ufeffuser;item\r\n"Zoë";"a\r\n""b"""\r\nZoë;😀\r\n',
  '{"u":"é","v":12}\r\n{"v":345,"u":"\\u00e9😀"}',
  '[{"u":"é","v":12},\n{"v":345,"u":"😀"}]',
])("cutting the input at any byte changes nothing: %j", async (text) => {
  const bytes = Buffer.from(text);
  const expected = await all(decompose(bytes));
  expect(expected.length).toBeGreaterThan(1);
  for (let cut = 1; cut <= bytes.length; cut++) {
    expect(await all(decompose(chunked(bytes, [cut]), tuned({ parseBytes: cut, chunkRows: 2 })))).toEqual(
      expected,
    );
  }
});

test("ids that a delimiter cuts inside their brackets are refused, and whole ones with a bracket are read", async () => {
  await expect(read("('a', 7) ('b', 1)\n('a', 8) ('b', 1)\n")).rejects.toThrow(/tuples or lists/);
  expect((await read('u;v\n"[a";"b]"\n')).edges).toEqual([["[a", "b]"]]);
  expect((await read("u;v\n0;[\n")).edges).toEqual([[0, "["]]);
});
