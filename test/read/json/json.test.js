import { expect, test } from "vitest";
import { decompose } from "../../../build/pipelines/index.js";
import { grid } from "../../support/graphs.js";
import { all } from "../../support/running.js";

const read = async (text, options) =>
  (await all(decompose(Buffer.from(text), options))).map(({ u, v }) => [u, v]);
const EDGES = [
  ["a", 1],
  ["b", 2],
];
const nodes = [
  { id: "a", bipartite: 0 },
  { id: "b", bipartite: 0 },
  { id: 1, bipartite: 1 },
  { id: 2, bipartite: 1 },
];
const links = [
  { source: 1, target: "a", style: { source: 5 } },
  { source: "b", target: 2 },
];

test.each([
  [
    "NDJSON with two fields, in any order",
    '{"user":"a","item":1}\n\n { "item" : 2 , "user" : "\\u0062" } \n',
  ],
  ["NDJSON with u and v among others", '{"w":[{"u":"}"}],"v":1,"u":"a"}\n{"u":"b","v":"2","w":NaN}\n'],
  ["NDJSON of pairs", '["a",1]\n["b",2,0.5]\n'],
  ["an array of pairs", '[["a",1],["b",2]]'],
  [
    "an array of objects",
    JSON.stringify(
      [
        { Target: 1, Source: "a", w: null },
        { Source: "b", Target: 2 },
      ],
      null,
      2,
    ),
  ],
  ["indented objects one after another", '{\n "u": "a",\n "v": 1\n}\n{\n "u": "b",\n "v": 2\n}\n'],
  ["node-link", JSON.stringify({ graph: { links: [1] }, nodes, links })],
  ["node-link with edges before nodes", JSON.stringify({ edges: links, nodes }, null, 1)],
])("%s", async (_, text) => {
  expect(await read(text)).toEqual(EDGES);
});

test("many links before their nodes wait on disk", async () => {
  const pairs = grid(100, 60).map(([u, v]) => [`u${u}`, `v${v}`]);
  const graph = {
    links: pairs.map(([u, v], i) => (i % 2 ? { source: u, target: v } : { source: v, target: u })),
    nodes: [...new Set(pairs.flat())].map((id) => ({ id, bipartite: id[0] === "v" })),
  };
  expect(await read(JSON.stringify(graph))).toEqual(pairs);
});

test.each([
  '{"u":7161093205057351175,"v":1}\n',
  "[[7161093205057351175,1]]",
  '{"links":[{"source":7161093205057351175,"target":1}]}',
])("an id past 2^53 keeps every digit in %s", async (text) => {
  expect(await read(text)).toEqual([["7161093205057351175", 1]]);
});

test("fields are chosen by name", async () => {
  const text = '{"stars":5,"who":"a","what":1}\n{"what":2,"who":"b"}\n';
  await expect(read(text)).rejects.toThrow(/--columns.*"stars", "who", "what"/);
  expect(await read(text, { columns: ["who", "what"] })).toEqual(EDGES);
});

test.each([
  ['{"u":1,"v":2}\n{"u":1}\n', /line 2: field "v" is missing/],
  ['{"u":1,"v":2}\n{"u":1,"v":null}\n', /line 2: field "v" is null/],
  ['{"u":1,"v":2}\n{"u":1,"v":"\\ud800"}\n', /line 2: .*Unicode/],
  ['{"u":1,"v":2}\n{"u":1,"v":3', /line 2: this is not valid JSON/],
  ['{"u":1,"v":2}\n{"u":1,"v":03}\n', /line 2: this is not valid JSON/],
  ['{"u":1,"v":2}\n{"u":1,"v":3}{"u":4,"v":5}\n', /line 2: this is not valid JSON/],
  [`{"u":1,"v":2}\n{"u":1,"v":3,"w":${"[".repeat(99)}\n`, /line 2: .*nested deeper/],
  ["[".repeat(1e6), /nested deeper/],
  ["[\n[1,2],\n[3,4]", /not valid JSON/],
  ['// export\n{"u":1,"v":2}\n{"u":1,"v":3}\n', /line 1: this is not valid JSON/],
  ["[\n[1,2],\n7\n]", /line 3: expected an edge/],
  ['{"data":{"x":1},"n":3}', /expected an array of edges/],
  [JSON.stringify({ nodes, links: [{ source: "a", target: "b" }] }), /"a" to "b" stays on one side/],
])("bad JSON is refused, case %#", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
