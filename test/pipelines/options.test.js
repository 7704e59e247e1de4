import { expect, test } from "vitest";
import { communities, count, decompose, rings, tips } from "../../build/pipelines/index.js";
import { all, command } from "../support/running.js";

const library = { communities, count, decompose, rings, tips };
const pairsOf = async (input, options) => (await all(decompose(input, options))).map(({ u, v }) => [u, v]);

test.each([
  ["decompose", { mink: 3 }, /no option "mink"; it has .*minK/],
  ["count", { minK: 3 }, /count has no option "minK"/],
  ["decompose", { support: "false" }, /--support takes true or false/],
  ["decompose", { where: 4 }, /--where takes/],
  ["communities", { members: true, per: "edge" }, /--members/],
  ["rings", { checkpoint: "x" }, /no option/],
  ["tips", { keep: "all" }, /no option/],
  ["decompose", { delimiter: "," }, /for files/],
])("%s refuses %j", async (name, options, message) => {
  await expect(async () => library[name]([[1, 2]], options).summary()).rejects.toMatchObject({
    code: "USAGE",
    message: expect.stringMatching(message),
  });
});

test.each([
  ["arrays of rows", [[9, 1, 2]], [3, 2]],
  ["objects", [{ u: 1, v: 2 }], ["v", "u"]],
  ["typed arrays", [Int8Array.of(1), Int8Array.of(2)], [2, 1]],
  ["Matrix Market", Buffer.from("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"), [2, 1]],
  ["GraphML", Buffer.from('<graphml><graph><edge source="1" target="2"/></graph></graphml>'), [2, 1]],
  [
    "nodes with sides",
    Buffer.from(
      '{"nodes":[{"id":1,"bipartite":0},{"id":2,"bipartite":1}],"links":[{"source":2,"target":1}]}',
    ),
    ["target", "source"],
  ],
])("columns are obeyed for %s", async (_, input, columns) => {
  expect(await pairsOf(input, { columns })).toEqual([[2, 1]]);
});

test("columns that objects lack are an error", async () => {
  await expect(pairsOf([{ u: 1, v: 2 }], { columns: ["a", "b"] })).rejects.toThrow(/--columns names "a"/);
});

test("two plain arrays of ends must say that they are, and two Buffers are shards", async () => {
  const [u, v] = [
    [1, 1, 2, 2],
    [7, 8, 7, 8],
  ];
  await expect(pairsOf([u, v])).rejects.toMatchObject({
    code: "USAGE",
    message: expect.stringContaining("{ u, v }"),
  });
  expect(await pairsOf({ u, v })).toEqual(u.map((end, at) => [end, v[at]]));
  expect((await pairsOf([Buffer.from("1 2\n"), Buffer.from("3 4\n")])).join(" ")).toBe("1,2 3,4");
});

test.each(["-o y.zip --to csv", "communities --members --per edge", "rings --lists"])(
  "%s is wrong usage",
  async (args) => {
    expect((await command(args.split(" "), "1 2\n")).status).toBe(2);
  },
);
