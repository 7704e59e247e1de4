import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  communities,
  cores,
  count,
  decompose,
  generate,
  open,
  rings,
  tips,
  verify,
  vertices,
} from "../../build/pipelines/index.js";
import { FIGURE_1, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition, groupRowsByDefinition, groupsByDefinition } from "../support/oracle.js";
import { all, bytesOf, command, fixture, ndjson, scratchDirectory } from "../support/running.js";
import { labelledGraphs, saved } from "../support/saved.js";

const SIDES = ["upper", "lower"];
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const picks = fc.tuple(...SIDES.map(() => maybe(fc.array(fc.nat(), { maxLength: 3 }))));
const asking = (pairs, places) =>
  Object.fromEntries(
    SIDES.map((side, at) => [side, places[at]?.map((place) => pairs[place % pairs.length][at])]),
  );
const holds = (asked, ids) => !asked || ids.some((id) => asked.includes(id));
const textIds = (rows) => rows.map((row) => ({ ...row, id: String(row.id) }));

function verticesByDefinition(rows, minK = 0) {
  return SIDES.flatMap((side, at) =>
    [...new Set(rows.map((row) => row["uv"[at]]))].map((id) => {
      const own = rows.filter((row) => row["uv"[at]] === id);
      const highest = Math.max(...own.map(({ bitruss }) => bitruss));
      const butterflies = own.reduce((sum, { support }) => sum + support, 0) / 2;
      return { side, id, degree: own.length, butterflies, bitruss: highest >= minK ? highest : 0 };
    }),
  );
}

function choose(groups, { upper, lower, level, top }) {
  const holding = groups.filter(
    (group) => holds(upper, group.upperMembers) && holds(lower, group.lowerMembers),
  );
  const chosen = holding.filter(({ id, parent, bitruss }) =>
    level
      ? bitruss >= level && (groups[parent]?.bitruss ?? 0) < level
      : !top || !holding.some((other) => other.parent === id),
  );
  return top ? chosen.sort((a, b) => b.bitruss - a.bitruss || b.edges - a.edges).slice(0, top) : chosen;
}

test("edges and vertices equal the definition, from the saved graph and from its log", () =>
  property(
    60,
    labelledGraphs,
    tunings,
    picks,
    fc.constantFrom(0, 0, 2),
    async (pairs, tuning, places, minK) => {
      const [rows, asked] = [decomposeByDefinition(pairs), asking(pairs, places)];
      const edges = rows.filter(
        ({ u, v, bitruss }) => holds(asked.upper, [u]) && holds(asked.lower, [v]) && bitruss >= minK,
      );
      const listed = verticesByDefinition(rows, minK).filter(
        ({ side, id }) => !places.some(Boolean) || asked[side]?.includes(id),
      );
      const written = [];
      for (const input of [await saved(pairs, tuned(tuning)), pairs]) {
        const results = decompose(input, { ...asked, minK });
        expect(await all(results)).toEqual(edges.map(({ u, v, bitruss }) => ({ u, v, bitruss })));
        const { edges: total, maxBitruss, histogram, butterflies, written: own } = await results.summary();
        written.push([total, maxBitruss, histogram, butterflies, own]);
        expect(textIds(await all(vertices(input, { ...asked, minK })))).toEqual(textIds(listed));
      }
      expect(written[0]).toEqual(written[1]);
    },
  ));

test("so do groups, their members and their edges", () => {
  const choices = fc.record({
    level: maybe(fc.integer({ min: 1, max: 9 })),
    top: maybe(fc.constantFrom(1, 3)),
    minK: fc.constantFrom(0, 0, 3),
  });
  return property(80, labelledGraphs, picks, choices, async (pairs, places, choice) => {
    const options = { ...asking(pairs, places), ...choice };
    const chosen = choose(groupRowsByDefinition(pairs, choice.minK), options);
    const members = chosen.flatMap((group) =>
      SIDES.flatMap((side) =>
        group[`${side}Members`]
          .filter((id) => !places.some(Boolean) || options[side]?.includes(id))
          .map((id) => ({ side, id: String(id), group: group.id, bitruss: group.bitruss })),
      ),
    );
    const sets = groupsByDefinition(pairs)
      .filter(({ level }) => level >= choice.minK)
      .sort((a, b) => a.level - b.level || a.firstOwn - b.firstOwn);
    const edges = decomposeByDefinition(pairs).flatMap(({ u, v, bitruss }, edge) => {
      const holders = chosen.map(({ id }) => id).filter((id) => sets[id].edges.includes(edge));
      return holders.length > 0 ? { u, v, bitruss, group: Math.max(...holders) } : [];
    });
    for (const input of [await saved(pairs), pairs]) {
      expect(await all(communities(input, { ...options, members: true }))).toEqual(chosen);
      expect(textIds(await all(communities(input, { ...options, per: "vertex" })))).toEqual(members);
      expect(await all(communities(input, { ...options, per: "edge" }))).toEqual(edges);
      for (const group of chosen.slice(-1))
        expect(await all(communities(input, { ...options, id: group.id, members: true }))).toEqual([group]);
    }
  });
});

test("so does every answer of an open graph, with a cache of one page, and all asked at once", () =>
  property(25, labelledGraphs, maybe(fc.integer({ min: 1, max: 6 })), async (pairs, level) => {
    const [rows, groups] = [decomposeByDefinition(pairs), groupRowsByDefinition(pairs)];
    const plain = (some) => some.map(({ upperMembers: _upper, lowerMembers: _lower, ...group }) => group);
    const graph = await open(await saved(pairs), { cache: 4096 });
    expect(await Promise.all(rows.map(({ u, v }) => graph.bitruss(u, v)))).toEqual(
      rows.map(({ bitruss }) => bitruss),
    );
    const checks = verticesByDefinition(rows).map(async (vertex) => {
      const { side, id } = vertex;
      const own = rows.filter((row) => row[side === "upper" ? "u" : "v"] === id);
      expect(textIds([await graph.vertex(side, id)])).toEqual(textIds([vertex]));
      expect(await all(graph.edgesOf(side, id))).toEqual(own.map(({ u, v, bitruss }) => ({ u, v, bitruss })));
      expect(await graph.groupsOf(side, id, { level })).toEqual(
        plain(choose(groups, { [side]: [id], level })),
      );
      if (side === "upper" && !own.some(({ v }) => v === rows[0].v))
        expect(await graph.bitruss(id, rows[0].v)).toBeUndefined();
    });
    await Promise.all(checks);
    expect(await all(graph.groups({ level }))).toEqual(plain(choose(groups, { level })));
    for (const { id, upperMembers, lowerMembers } of groups)
      expect((await all(graph.members(id))).map((member) => String(member.id))).toEqual(
        [...upperMembers, ...lowerMembers].map(String),
      );
    await graph.close();
  }));

test("an id that is not there has no answer, and a closed graph has none at all", async () => {
  const graph = await open(await saved(FIGURE_1));
  const answers = [
    graph.bitruss("00", 0),
    graph.vertex("lower", 9),
    graph.groupsOf("upper", ""),
    graph.similar("upper", 9),
    all(graph.edgesOf("upper", 9)),
    all(graph.members(2)),
  ];
  expect(await Promise.all(answers)).toEqual([undefined, undefined, [], [], [], []]);
  await expect(graph.vertex("left", 0)).rejects.toMatchObject({ code: "USAGE" });
  const edges = graph.edgesOf("upper", 2);
  await edges.next();
  await graph[Symbol.asyncDispose]();
  await graph.close();
  for (const late of [edges.next(), graph.bitruss(0, 0)])
    await expect(late).rejects.toThrow("has been closed");
  await expect(open(fixture("orders.csv"))).rejects.toThrow("no saved graph");
});

test("the file does not depend on threads or memory, and every command reads it, from a gzipped pipe too", async () => {
  const log = await bytesOf(generate({ edges: 30_000, plant: [{ upper: 9, lower: 9 }], to: "tsv" }));
  const path = await saved(log, { ids: "text" });
  const tight = tuned({ indexBytes: 50_000, spillBytes: 0, chunkRows: 500 }, { threads: 3, ids: "text" });
  expect(readFileSync(await saved(log, tight)).equals(readFileSync(path))).toBe(true);
  expect(readFileSync(await saved(path)).equals(readFileSync(path))).toBe(true);
  const densest = (input, options) => decompose(input, { ...options, order: "densest", support: true });
  for (const call of [decompose, densest, vertices, communities, cores, tips, rings]) {
    const expected = String(await bytesOf(call(log, { ids: "text" })));
    for (const input of [path, gzipSync(readFileSync(path))])
      expect(String(await bytesOf(call(input)))).toBe(expected);
  }
  expect(await all(verify(path))).toMatchObject([{ valid: true }]);
  const { seconds, algorithm } = await decompose(path).summary();
  expect([algorithm, Object.keys(seconds)]).toEqual(["saved", ["read", "graph", "write", "total"]]);
});

test("a filtered or merged one is decomposed again, and one has no other columns", async () => {
  const path = await saved(fixture("orders.csv"));
  expect(await all(vertices(path, { where: "u!=ann", upper: "bob" }))).toMatchObject([{ bitruss: 1 }]);
  expect(
    await all(decompose([path, Buffer.from("u,v\ndi,tea\n")], { upper: "ann", lower: "tea" })),
  ).toMatchObject([{ bitruss: 3 }]);
  await expect(all(rings(path, { time: "day" }))).rejects.toThrow(
    "a saved graph has none of its log's other columns",
  );
  for (const results of [count(path, { to: "bitruss" }), decompose(path, { to: "bitruss", minK: 2 })])
    await expect(bytesOf(results)).rejects.toMatchObject({ code: "USAGE" });
  expect(await all(communities(await saved([])))).toEqual([]);
});

test("ids come from a file as people save it, and unknown ones are counted", async () => {
  const [path, ids] = [await saved(fixture("orders.csv")), join(scratchDirectory(), "ids.txt")];
  for (const [input, encoding] of [
    [path, "utf8"],
    [fixture("orders.csv"), "utf16le"],
  ]) {
    writeFileSync(ids, "\ufeffcy\r\n\r\nnobody\r\n ann \r\ncy\r\nnone", encoding);
    const { stdout, stderr } = await command(["vertices", input, "--upper-file", ids]);
    expect(ndjson(stdout).map(({ id }) => id)).toEqual(["ann", "cy"]);
    expect(stderr).toContain("2 of its ids are not on the upper side");
  }
  writeFileSync(ids, "");
  expect(await all(decompose(path, { upperFile: ids }))).toEqual([]);
  writeFileSync(ids, "ann\n\xe9\n", "latin1");
  await expect(all(decompose(path, { upperFile: ids }))).rejects.toMatchObject({ code: "INPUT", file: ids });
  await expect(all(decompose(path, { upper: "nobody" }))).rejects.toThrow("no such vertex");
});

test("the command answers without building the graph", async () => {
  const [path, summary] = [await saved(fixture("orders.csv")), join(scratchDirectory(), "run.json")];
  for (const name of ["decompose", "vertices", "communities", "similar"]) {
    expect(
      await command([name, path, "--upper", "ann", "--memory", "128M", "--summary", summary]),
    ).toMatchObject({ status: 0 });
    expect(Object.keys(JSON.parse(readFileSync(summary, "utf8")).seconds)).toEqual([
      "read",
      "write",
      "total",
    ]);
  }
});
