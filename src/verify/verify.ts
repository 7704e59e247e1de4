// Checks claimed bitruss numbers, with nothing of the engine but the graph and its wedges. The claims are right if and
// only if, for each level k, in the subgraph of the edges that are claimed at k or above,
//
// - every edge claimed at k has at least k butterflies, and
// - removing the edges claimed at k that have at most k butterflies, again and again, removes them all.
//
// A wedge's level is the lower claim of its two edges. A bloom's wedges of one level are a tier, whose size counts
// those of higher levels too. A tier concerns only the edges that are claimed at its level, so the levels do not depend
// on each other, and as many as fit are checked at once.

import { countSupports, extractToCount } from "../butterfly/count.js";
import { countLevels, edgesIn, partOf } from "../butterfly/histogram.js";
import { returnBounds } from "../butterfly/supports.js";
import { freeCandidate, select, UNBOUNDED } from "../graph/candidate/candidate.js";
import type { Graph } from "../graph/graph.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import { checkLevels, type Findings } from "./check-levels.js";
import { FILLED_SHARE, Pace } from "./pace.js";

interface Wrong {
  edge: number;
  is: "too high" | "too low";
}

/** One counting pass for a level. Edges that go get the complement of their claim; returns how many. */
async function countAndRemove(
  run: Run,
  graph: Graph,
  claims: Int32Array,
  level: number,
  findings: Findings,
): Promise<number> {
  const selection = await select(run, graph, claims, level);
  const candidate = await extractToCount(run, selection);
  const { supports } = await countSupports(run, selection, candidate);
  freeCandidate(run, candidate);
  const arrays = await run.team.here(returnBounds(run.memory, selection, supports));
  let [at, removed] = [0, 0];
  await run.team.here(
    inRanges(0, claims.length, (from, to) => {
      for (let edge = from; edge < to; edge++) {
        if (claims[edge] < level || (++at && claims[edge] > level)) continue;
        const support = arrays.reduce((sum, own) => sum + own[at - 1], 0);
        if (support < level) findings.short(edge);
        if (support > level) continue;
        claims[edge] = ~level;
        removed++;
      }
    }),
  );
  run.memory.free(...arrays);
  return removed;
}

/** For a level whose tiers do not fit: counting passes remove edges, until the tiers of the rest do. */
async function checkLargeLevel(
  run: Run,
  graph: Graph,
  claims: Int32Array,
  level: number,
  edges: number,
  findings: Findings,
): Promise<void> {
  const later = { ...findings, short() {} };
  let [left, tried, done] = [edges, edges, false];
  for (let first = true; left > 0 && !done; first = false) {
    const removed = await countAndRemove(run, graph, claims, level, first ? findings : later);
    left -= removed;
    if (removed === 0) break;
    if (left === 0 || left > FILLED_SHARE * tried) continue;
    tried = left;
    const rest = { levels: Int32Array.of(level), edges: Int32Array.of(left) };
    done = Number.isFinite(await checkLevels(run, graph, claims, rest, later));
  }
  await run.team.here(
    inRanges(0, claims.length, (from, to) => {
      for (let edge = from; edge < to; edge++) {
        if (claims[edge] === level && !done) findings.stays(edge);
        if (claims[edge] < 0) claims[edge] = level;
      }
    }),
  );
}

/**
 * An edge that falls short of its level may only lack neighbours that are claimed too low. So the true k-bitruss is
 * found, as what stays if all edges are claimed at k − 1, and the first edge on which the claims differ from it is named.
 */
async function blame(run: Run, graph: Graph, claims: Int32Array, k: number): Promise<Wrong> {
  const { memory } = run;
  const { length } = claims;
  // Two bits for each edge: whether it is claimed at k or above, and whether it is there.
  const bits = memory.bytes((length >> 2) + 1).fill(0);
  const set = (edge: number, bit: number): void => {
    bits[edge >> 2] |= bit << (2 * (edge & 3));
  };
  for (let edge = 0; edge < length; edge++) set(edge, Number(claims[edge] >= k));
  const findings = { short() {}, stays: (edge: number) => set(edge, 2) };
  await checkLargeLevel(run, graph, claims.fill(k - 1), k - 1, length, findings);
  const both = (edge: number): number => (bits[edge >> 2] >> (2 * (edge & 3))) & 3;
  const edge = claims.findIndex((_, at) => both(at) === 1 || both(at) === 2);
  const is = both(edge) === 1 ? "too high" : "too low";
  memory.free(bits);
  return { edge, is };
}

/** If a claim from the level `lowest` up is wrong: a function that names such an edge, and overwrites `claims`. */
export async function findFault(
  run: Run,
  graph: Graph,
  claims: Int32Array,
  lowest: number,
): Promise<(() => Promise<Wrong>) | undefined> {
  const { team, meter } = run;
  team.hire(graph.edges * 4);
  const claimed = await team.here(countLevels(claims, lowest, UNBOUNDED));
  const { levels } = claimed;
  const total = edgesIn(claimed);
  // For each finding: of the edges on the highest level that has any, the first.
  const [short, stays] = [
    { edge: -1, level: -1 },
    { edge: -1, level: -1 },
  ];
  const noteIn =
    (best: typeof short) =>
    (edge: number): void => {
      if (claims[edge] > best.level) Object.assign(best, { edge, level: claims[edge] });
    };
  const findings = { short: noteIn(short), stays: noteIn(stays) };
  const pace = new Pace(total);
  let done = 0;
  for (let end = levels.length; end > 0 && short.edge < 0 && stays.edge < 0; ) {
    let [first, edges] = [end - 1, claimed.edges[end - 1]];
    while (first > 0 && edges + claimed.edges[first - 1] <= pace.wanted) edges += claimed.edges[--first];
    meter.epsilon = levels[first];
    meter.track(done / total, (done + edges) / total);
    const filled = await checkLevels(run, graph, claims, partOf(claimed, first, end), findings);
    pace.learn(edges, filled);
    if (!Number.isFinite(filled) && first < end - 1) continue;
    if (!Number.isFinite(filled)) await checkLargeLevel(run, graph, claims, levels[first], edges, findings);
    [end, done] = [first, done + edges];
  }
  if (short.edge >= 0 && short.level >= stays.level) return () => blame(run, graph, claims, short.level);
  // All higher levels hold, so with them the edges that stay are a bitruss of the next level.
  return stays.edge < 0 ? undefined : async () => ({ edge: stays.edge, is: "too low" });
}
