import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../build/pipelines/shared/load.js";
import { countGraph } from "../../build/src/butterfly/tighten.js";
import { makeAdjacency } from "../../build/src/graph/candidate/adjacency.js";
import { extract, select } from "../../build/src/graph/candidate/candidate.js";
import { ButterflyFinder } from "../../build/src/paper/butterfly-finder.js";
import { startRun } from "../../build/src/runtime/run.js";
import { graphs, property, tuned } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";

test("an edge's butterflies are found, with or without room for the down-lists' edges", () =>
  property(80, graphs, fc.constantFrom(0, Number.POSITIVE_INFINITY), async (pairs, spare) => {
    const run = startRun(tuned({}));
    const { graph, bounds: numbers } = await load(run, pairs, {}, { bytes: () => 0 });
    await countGraph(run, graph, numbers);
    const candidate = await extract(run, await select(run, graph, numbers, 0));
    const adjacency = await run.team.here(makeAdjacency(run.memory, candidate, spare));
    expect(adjacency.down.length).toBe(spare === 0 ? graph.edges : 0);
    // Each butterfly names an edge three times: once from each of its other edges.
    const named = new Int32Array(graph.edges);
    const present = new Int32Array(graph.edges);
    const finder = new ButterflyFinder(adjacency, present, (edge) => named[edge]++);
    for (let edge = 0; edge < graph.edges; edge++) {
      present[edge] = -1;
      finder.around(edge);
      present[edge] = 0;
    }
    expect([...named]).toEqual([...numbers].map((support) => 3 * support));
    const total = decomposeByDefinition(pairs).reduce((sum, { support }) => sum + support, 0);
    expect(named.reduce((sum, count) => sum + count, 0)).toBe(3 * total);
    await run.close();
  }));
