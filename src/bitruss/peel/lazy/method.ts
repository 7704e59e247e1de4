// The usual way to peel a candidate: build its compressed BE-Index, trim it to the ε-bitruss, and leave the rest of
// the peel to run beside the next iteration.

import { candidateBytes, type Selection } from "../../../graph/candidate/candidate.js";
import type { BloomIndex } from "../../index/bloom-index.js";
import { type Built, buildIndex } from "../../index/build-index.js";
import { risingThresholds } from "../../plan/planner.js";
import type { Attempt, Context, Outcome } from "../method.js";
import { peelRest, peelWords, trim } from "./peel.js";

/** The building of an index waits for earlier peels until this many times its expected size is free. */
const SIZE_MARGIN = 1.2;

async function build(
  { run, problem, planner, peels }: Context,
  { selection, reserve }: Attempt,
): Promise<Built> {
  const { memory, team, tuning } = run;
  const { graph, edges, openEdges } = selection;
  const needed =
    candidateBytes(graph, edges) +
    8 * graph.ends * team.size +
    SIZE_MARGIN * planner.expectedBytes(openEdges);
  await peels.waitWhile(() => peels.count >= team.size || memory.largest < needed);
  const { smallBloom, delta, bouquetWork } = tuning;
  return buildIndex(run, {
    selection,
    shape: { smallBloom, delta, bouquetWork, foldConstants: true, allLinks: false },
    thresholds: risingThresholds(selection),
    totals: problem.whole,
    reserve: reserve ?? planner.reserveBytes(openEdges),
    workspaceWords: peelWords,
    makeRoom: () => peels.waitWhile(),
    share: planner.advance(selection),
  });
}

async function peelIndex(
  { run, problem, peels }: Context,
  selection: Selection,
  index: BloomIndex,
): Promise<Outcome> {
  const { effort, bounds } = problem;
  const epsilon = index.threshold;
  const job = { index, bounds, epsilon };
  const { removed, updates } = await run.team.run(trim, job);
  effort.supportUpdates += updates;
  effort.peakIndexBytes = Math.max(effort.peakIndexBytes, index.bytes);
  const top = selection.closedFrom - 1;
  const rest = run.team.run(peelRest, { ...job, removed, top }).then((peeled) => {
    effort.supportUpdates += peeled.updates;
    run.memory.free(...index.blocks);
  });
  peels.add(top, rest);
  if (run.team.size === 1) await peels.waitWhile();
  return { kind: "peeled", epsilon, assigned: removed < selection.openEdges || epsilon > selection.epsilon };
}

export async function lazyPeel(context: Context, attempt: Attempt): Promise<Outcome> {
  const { planner, peels } = context;
  const { openEdges } = attempt.selection;
  const built = await build(context, attempt);
  if (built.kind === "index") {
    // The next index may have fewer edges dropped than this one, but seldom none.
    planner.sized(openEdges, (built.index.bytes + built.index.fullBytes) / 2, true);
    return peelIndex(context, attempt.selection, built.index);
  }
  if (attempt.reserve === undefined && (built.kind === "short reserve" || peels.count > 0))
    return {
      kind: "crowded",
      reserve: built.kind === "short reserve" ? built.reserve : planner.reserveBytes(openEdges),
    };
  planner.sized(openEdges, built.kind === "no room" ? undefined : built.bytes, false);
  if (built.kind === "links too large") planner.tightened();
  return { kind: "oversize" };
}
