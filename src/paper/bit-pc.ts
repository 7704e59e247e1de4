// BiT-PC (Algorithms 6 and 7): progressive compression. ε falls from k_max in fixed steps, and each iteration
// builds, peels and frees the compressed index of the edges whose support is at least ε.

import type { Problem } from "../bitruss/problem.js";
import { countLevels, type Histogram } from "../butterfly/histogram.js";
import { recount } from "../butterfly/tighten.js";
import { select, UNBOUNDED } from "../graph/candidate/candidate.js";
import type { Run } from "../runtime/run.js";
import { inRanges } from "../runtime/threads/task.js";
import { indexAndPeel } from "./be-index.js";
import { bitBuPlusPlus } from "./bit-bu-plus-plus.js";

export const DEFAULT_TAU = 0.02;

/** The largest k such that k edges have a support of at least k. The histogram is of supports. */
export function largestPossible({ levels, edges }: Histogram): number {
  let [reaching, largest] = [0, 0];
  for (let at = levels.length - 1; at >= 0; at--) {
    reaching += edges[at];
    largest = Math.max(largest, Math.min(levels[at], reaching));
  }
  return largest;
}

export async function* bitPc(run: Run, problem: Problem, tau: number): AsyncGenerator<number> {
  const { memory, team, meter } = run;
  const { graph, bounds, lowest } = problem;
  memory.require(bounds.byteLength, "bit-pc", "raise --memory, or use --algorithm auto");
  const support = memory.ints(bounds.length, "high");
  support.set(bounds); // line 1
  const kMax = largestPossible(await team.here(countLevels(support, 0, UNBOUNDED))); // line 2
  const step = Math.max(1, Math.ceil(kMax * tau)); // line 10
  // An edge is assigned once its bound is at least this.
  let assignedFrom = UNBOUNDED;
  for (let epsilon = kMax; assignedFrom > lowest; epsilon = Math.max(epsilon - step, 0)) {
    meter.epsilon = epsilon;
    const share = 1 - epsilon / Math.max(1, kMax);
    // Line 5: every unassigned edge is a candidate again, by its support in the whole graph.
    await team.here(
      inRanges(0, bounds.length, (from, to) => {
        for (let edge = from; edge < to; edge++) {
          if (bounds[edge] < assignedFrom) bounds[edge] = Math.min(support[edge], assignedFrom - 1);
        }
      }),
    );
    await recount(run, await select(run, graph, bounds, epsilon, assignedFrom), [share, share]); // line 6
    const selection = await select(run, graph, bounds, epsilon, assignedFrom);
    await indexAndPeel(run, problem, selection, "bit-pc", bitBuPlusPlus); // lines 7-9
    assignedFrom = epsilon;
    yield epsilon;
  }
  memory.free(support);
}
