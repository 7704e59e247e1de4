import { countWedge, nextStart, type Walk, WedgeRun } from "../butterfly/wedges.loops.js";
import { Entry } from "../graph/candidate/entry.js";
import { keep } from "../runtime/wasm/intrinsics.js";
import { connect, Node } from "./forest.loops.js";

/** By end vertex, for the bloom that ends there. */
export const enum Best {
  Edge = 0,
  Level = 1,
  SecondLevel = 2,
  Words = 3,
}

interface Connecting {
  numbers: Int32Array;
  forest: Int32Array;
  best: Int32Array;
}

function findBest(walk: Walk, connecting: Connecting): void {
  const { up } = walk.candidate;
  const { runs, counts, from, to, stamp } = walk;
  const { numbers, best } = connecting;
  for (let run = from; run < to; run += WedgeRun.Words) {
    const firstLevel = numbers[runs[run + WedgeRun.Edge]];
    let second = runs[run + WedgeRun.End];
    let entry: number;
    do {
      entry = up[--second];
      const at = Best.Words * (entry >>> Entry.Shift);
      // All ones unless this is the bloom's first wedge, which must not see an older bloom's levels.
      const later = (0 - countWedge(counts, entry >>> Entry.Shift, stamp)) >> 31;
      const level = lesser(firstLevel, numbers[second]);
      const top = best[at + Best.Level] & later;
      const better = (top - level) >> 31;
      best[at + Best.SecondLevel] =
        0 - lesser(0 - (best[at + Best.SecondLevel] & later), 0 - lesser(top, level));
      best[at + Best.Level] = top ^ ((top ^ level) & better);
      best[at + Best.Edge] ^= (best[at + Best.Edge] ^ second) & better;
    } while ((entry & Entry.First) === 0);
  }
}

function connectAll(walk: Walk, connecting: Connecting): void {
  const { up } = walk.candidate;
  const { runs, from, to } = walk;
  const { numbers, best, forest } = connecting;
  for (let run = from; run < to; run += WedgeRun.Words) {
    const first = runs[run + WedgeRun.Edge];
    const firstLevel = numbers[first];
    let second = runs[run + WedgeRun.End];
    let entry: number;
    do {
      entry = up[--second];
      const at = Best.Words * (entry >>> Entry.Shift);
      const level = lesser(lesser(firstLevel, numbers[second]), best[at + Best.SecondLevel]);
      if (level === 0) continue;
      const anchor = best[at + Best.Edge];
      // Mostly all three hang from one parent already, which needs no climbing to see.
      const parent = forest[Node.Words * anchor + Node.Parent];
      const apart =
        (forest[Node.Words * first + Node.Parent] ^ parent) |
        (forest[Node.Words * second + Node.Parent] ^ parent);
      const weak =
        (forest[Node.Words * anchor + Node.Weight] - level) |
        (forest[Node.Words * first + Node.Weight] - level) |
        (forest[Node.Words * second + Node.Weight] - level);
      if ((apart | (weak >> 31)) === 0) continue;
      connect(forest, numbers, first, anchor, level);
      connect(forest, numbers, second, anchor, level);
    } while ((entry & Entry.First) === 0);
  }
}

/** The minimum, without a branch that would be mispredicted half the time. */
function lesser(a: number, b: number): number {
  return (b + ((a - b) & ((a - b) >> 31))) | 0;
}

export function connectStarts(walk: Walk, connecting: Connecting): void {
  const { numbers, forest } = connecting;
  const { runs } = walk;
  while (nextStart(walk)) {
    let sum = 0;
    for (let run = walk.from; run < walk.to; run += WedgeRun.Words) {
      const last = runs[run + WedgeRun.End] - 1;
      sum |= numbers[last] | forest[Node.Words * last];
    }
    keep(sum);
    findBest(walk, connecting);
    connectAll(walk, connecting);
  }
}
