// The vertices that a question is about.

import { SIDES } from "../../src/edges/edge-sink.js";
import { indexLabels, spellingOf, vertexFinder } from "../../src/edges/labels/label-index.js";
import type { Ingested } from "../../src/read/ingest.js";
import { BitrussError, quoted } from "../../src/runtime/errors.js";
import type { Run } from "../../src/runtime/run.js";
import type { Label } from "../../src/values/value.js";
import type { Checks } from "./options.js";
import { IDS } from "./options.js";

export interface AskOptions {
  /** Only what concerns this vertex, or any of these. */
  upper?: Label | readonly Label[];
  lower?: Label | readonly Label[];
}

export const ASK_CHECKS: Checks<AskOptions> = { upper: IDS, lower: IDS };

/** By side. */
export async function findVertices(
  run: Run,
  { list, inputs }: Ingested,
  options: AskOptions,
): Promise<number[][]> {
  const vertices: number[][] = [[], []];
  for (const [at, side] of SIDES.entries()) {
    if (options[side] === undefined) continue;
    const index = await run.team.here(indexLabels(run.memory, list[side]));
    const find = vertexFinder(list[side], index);
    for (const label of [options[side]].flat().map(String)) {
      const reason = `--${side} names ${quoted(label)}, but the ${side} side has no such vertex`;
      if (find(spellingOf(label)) < 0) throw new BitrussError("INPUT", reason, { file: inputs[0].file });
      vertices[at].push(find(spellingOf(label)));
    }
    run.memory.free(index.buckets, index.vertices);
  }
  return vertices;
}
