import { expect, test } from "vitest";
import { decompose } from "../../../build/pipelines/index.js";
import { all } from "../../support/running.js";

const read = async (text, options) =>
  (await all(decompose(Buffer.from(text), options))).map(({ u, v }) => `${u} ${v}`);
const graphml = (body, key = "bipartite") =>
  `<graphml><key id="k" for="node" attr.name="${key}"><default>false</default></key><key id="w" for="edge" attr.name="weight"/>\n<graph>${body}</graph></graphml>`;
const NODES = '<node id="a"/><node id="b"/><node id="x"><data key="k">true</data></node>';
const EDGES =
  '<edge source="x" target="a"><data key="w">2</data></edge>\n<edge source="b" target="x"><data key="w">5</data></edge>';
const gexfNode = (id, side) =>
  `<node id="${id}"><attvalues><attvalue for="0" value="${side}"/></attvalues></node>`;
const nodeLink = (ids, sides, links) =>
  JSON.stringify({
    nodes: ids.map((id, at) => ({ id, bipartite: sides[at] })),
    links: links.map(([source, target]) => ({ source, target })),
  });

test.each([
  ["GraphML", graphml(NODES + EDGES)],
  ["igraph's GraphML, with the nodes last", graphml(EDGES + NODES, "type")],
  [
    "GEXF",
    `<gexf><graph><attributes class="node"><attribute id="0" title="bipartite"/></attributes><nodes>${gexfNode("a", 0) + gexfNode("b", 0) + gexfNode("x", 1)}</nodes>
    <edges><edge source="x" target="a"/><edge source="b" target="x"/></edges></graph></gexf>`,
  ],
  ["Pajek's lists", '*Vertices 3 2\n1 a 0.1\n2 "b"\n3 x\n*Edgeslist\n3 1 2\n*Partition p\n*Vertices 3\n1\n'],
  [
    "links by position, and sides with names",
    nodeLink(
      ["a", "b", "x"],
      ["user", "user", "item"],
      [
        [2, 0],
        [1, 2],
      ],
    ),
  ],
  [
    "Python's NaN",
    '{"links":[{"w":NaN,"source":"a","target":"x","n":"NaN\\""},{"source":"b","w":[-Infinity],"target":"x"}]}',
  ],
])("the nodes give the sides in %s", async (_, text) => {
  expect(await read(text)).toEqual(["a x", "b x"]);
});

test("an edge's attributes are columns", async () => {
  expect(await read(graphml(NODES + EDGES), { where: "weight>2" })).toEqual(["b x"]);
});

test("two Pajek vertices with one label stay two", async () => {
  expect(await read("*Vertices 3 2\n1 a\n2 a\n*Edges\n1 3\n2 3\n")).toEqual(["a 3", "a (2) 3"]);
});

test.each([
  [graphml(`${NODES}\n<edge source="a" target="b"/>`), /line 3: .*stays on one side/],
  [`<!DOCTYPE graphml [<!ENTITY e "x">]>\n${graphml('<node id="&e;"/>')}`, /line 3: .*not valid XML.*entity/],
  [graphml(NODES + EDGES).slice(0, -12), /not valid XML/],
  [`<graphml>${"<a>".repeat(1e6)}`, /nested deeper/],
  [`<graphml><desc>${"x".repeat(5 << 20)}`, /longer than the limit/],
  [nodeLink([1, "1", "x"], [0, 0, 1], [[1, "x"]]), /both a number and a text/],
  [nodeLink(["a", "b", "x"], ["p", "q", "r"], []), /third side/],
  ["*Vertices 3 2\n*Edges\n1 2\n", /line 3: .*stays on one side/],
])("a bad graph file is refused, case %#", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
