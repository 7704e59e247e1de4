// One iteration of BiT-PC: the body of the loop of the paper's Algorithm 7.
//
//     choose ε                                    here by the planner, in the paper by a fixed step
//     take the edges whose bound is at least ε    the candidate subgraph
//     index it, without the closed edges' links   Algorithm 6
//     remove the edges that fall short of ε       the trim; they stay open, with the bound ε − 1
//     peel the rest, and assign their numbers
//
// The last three steps are a peel method's. The paper takes it that the index fits; here every way in which an
// iteration can fail, and what is tried next, is in the one loop below.

import { select } from "../graph/candidate/candidate.js";
import { directPeel } from "./peel/direct/direct-peel.js";
import { lazyPeel } from "./peel/lazy/method.js";
import type { Attempt, Context, PeelMethod } from "./peel/method.js";

/** Where the decomposition stands between two iterations. */
interface Frontier {
  /** Edges with a bound of at least this are closed: it is their number, or will be when their peel ends. */
  closedFrom: number;
  /** A level that some open edge is known to reach, from a peel that gave up; else 0. */
  reached: number;
}

/** An index that did not fit may have lowered some bounds, and so made room for itself even at the same ε. */
function methodFor({ selection: { epsilon, openEdges }, oversize }: Attempt): PeelMethod {
  return oversize?.epsilon === epsilon && openEdges > oversize.openEdges / 2 ? directPeel : lazyPeel;
}

export async function iteration(context: Context, { closedFrom, reached }: Frontier): Promise<Frontier> {
  const { run, problem, planner, peels } = context;
  // After a peel has given up, the upper half of the levels that it left is solved first.
  let epsilon = reached > 0 && reached < closedFrom ? Math.ceil((reached + closedFrom - 1) / 2) : 0;
  let retry: Omit<Attempt, "selection"> = {};
  for (;;) {
    if (retry.reserve === undefined)
      epsilon = Math.max(epsilon, planner.nextEpsilon(problem.lowest, closedFrom));
    run.meter.epsilon = epsilon;
    const selection = await select(run, problem.graph, problem.bounds, epsilon, closedFrom);
    if (selection.openEdges === 0) return { closedFrom: epsilon, reached };

    const attempt = { ...retry, selection };
    const outcome = await methodFor(attempt)(context, attempt);
    switch (outcome.kind) {
      case "peeled":
        problem.effort.iterations++;
        planner.peeled(outcome.assigned);
        return { closedFrom: outcome.epsilon, reached: outcome.assigned ? 0 : reached };
      case "gave up":
        problem.effort.iterations++;
        planner.peeled(true);
        return { closedFrom: outcome.top + 1, reached: outcome.reached };
      case "crowded":
        await peels.waitWhile();
        retry = { ...retry, reserve: outcome.reserve };
        break;
      case "oversize":
        // The planner now knows the size, and raises ε if it can. If it cannot, another method takes the candidate.
        retry = { oversize: selection };
    }
  }
}
