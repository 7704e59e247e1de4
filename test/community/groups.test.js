import fc from "fast-check";
import { expect, test } from "vitest";
import { communities, decompose } from "../../build/pipelines/index.js";
import { FIGURE_1, graphs, grid, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition, groupRowsByDefinition, groupsByDefinition } from "../support/oracle.js";
import { all, bytesOf } from "../support/running.js";

test("Figure 1 has a level-1 group of 9 edges around a level-2 group of 6", async () => {
  expect(String(await bytesOf(communities(FIGURE_1)))).toBe(
    '{"id":0,"parent":null,"bitruss":1,"upper":4,"lower":3,"edges":9,"density":0.75}\n' +
      '{"id":1,"parent":0,"bitruss":2,"upper":3,"lower":2,"edges":6,"density":1}\n',
  );
});

test("two blocks that share only a vertex are two groups", async () => {
  const pairs = [...grid(3, 3), ...grid(3, 3).map(([u, v]) => [u + 2, v + 3])];
  expect(await all(communities(pairs))).toMatchObject(
    [0, 1].map((id) => ({ id, parent: null, bitruss: 4, edges: 9 })),
  );
});

test("groups, parents and members equal the definition", () =>
  property(300, graphs, tunings, fc.constantFrom(0, 0, 2, 5), async (pairs, tuning, minK) => {
    expect(await all(communities(pairs, tuned(tuning, { members: true, minK })))).toEqual(
      groupRowsByDefinition(pairs, minK),
    );
  }));

test("they do on several threads too", () =>
  property(20, graphs, tunings, async (pairs, tuning) => {
    expect(await all(communities(pairs, tuned(tuning, { members: true, threads: 3 })))).toEqual(
      groupRowsByDefinition(pairs),
    );
  }));

test("top gives the innermost groups, and upper and lower those around a vertex", () =>
  property(120, graphs, fc.integer({ min: 1, max: 4 }), fc.nat(), async (pairs, top, pick) => {
    fc.pre(pairs.length > 0);
    const rows = groupRowsByDefinition(pairs);
    const found = (options) => all(communities(pairs, tuned({}, { members: true, ...options })));
    const innermost = (some) =>
      some
        .filter((row) => !some.some((other) => other.parent === row.id))
        .sort((a, b) => b.bitruss - a.bitruss || b.edges - a.edges)
        .slice(0, top);
    const [upper, lower] = pairs[pick % pairs.length];
    const around = rows.filter((row) => row.upperMembers.includes(upper));
    expect(await found({ top })).toEqual(innermost(rows));
    expect(await found({ upper })).toEqual(around);
    expect(await found({ upper, top })).toEqual(innermost(around));
    expect(await found({ upper, lower })).toEqual(around.filter((row) => row.lowerMembers.includes(lower)));
  }));

test.each(["ndjson", "csv", "tsv", "parquet"])(
  "a finished decomposition in %s is not decomposed again",
  (to) =>
    property(25, graphs, async (pairs) => {
      fc.pre(pairs.length > 0);
      const phases = new Set();
      const options = tuned({}, { members: true, onProgress: ({ phase }) => phases.add(phase) });
      const results = communities(await bytesOf(decompose(pairs, { to, support: true })), options);
      expect(await all(results)).toEqual(groupRowsByDefinition(pairs));
      expect([...phases]).toEqual(["read", "graph", "verify", "group", "write"]);
    }),
);

test("a vertex that is not in the graph is an error, not an empty answer", async () => {
  await expect(all(communities(FIGURE_1, { upper: "03" }))).rejects.toThrow(/--upper names "03"/);
});

test("an id, several vertices and the edges of the chosen groups agree with the full list", () =>
  property(60, graphs, tunings, fc.nat(), fc.nat(), async (pairs, tuning, first, second) => {
    const groups = await all(communities(pairs, { members: true }));
    if (groups.length === 0) return;
    const id = first % groups.length;
    expect(await all(communities(pairs, tuned(tuning, { id, members: true })))).toEqual([groups[id]]);
    const upper = [first, second].map((at) => pairs[at % pairs.length][0]);
    const chosen = groups.filter((group) => upper.some((vertex) => group.upperMembers.includes(vertex)));
    expect(await all(communities(pairs, { upper, members: true }))).toEqual(chosen);

    const defined = groupsByDefinition(pairs).sort((a, b) => a.level - b.level || a.firstOwn - b.firstOwn);
    const edges = decomposeByDefinition(pairs).flatMap(({ u, v, bitruss }, edge) => {
      const group = chosen.findLast((each) => defined[each.id].edges.includes(edge))?.id;
      return group === undefined ? [] : [{ u, v, bitruss, group }];
    });
    expect(await all(communities(pairs, tuned(tuning, { upper, per: "edge" })))).toEqual(edges);
    await expect(all(communities(pairs, { id: groups.length }))).rejects.toThrow(/--id names group/);
  }));
