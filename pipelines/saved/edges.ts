// The edges of some vertices of a saved graph.

import type { Input } from "../../src/read/source.js";
import type { Run } from "../../src/runtime/run.js";
import { rowsAt } from "../../src/saved/edges.js";
import type { OutputFormat } from "../../src/write/table.js";
import type { AskOptions } from "../shared/asked.js";
import type { Outcome } from "../shared/results.js";
import type { Summary } from "../shared/summary.js";
import { edgeAnswer, openQuestion } from "./question.js";

/** Nothing unless the question can take the short way. */
export async function answerEdges(
  run: Run,
  input: Input,
  options: AskOptions & { minK?: number },
  format?: OutputFormat,
): Promise<Outcome<Summary> | undefined> {
  const question = await openQuestion(run, input, options, ["minK"], format);
  if (!question) return undefined;
  const [{ graph, asked, summarize }, { minK = 0 }] = [question, options];
  function* rows(): Generator<[number]> {
    for (const row of rowsAt(graph, asked)) if (graph.numberOf(row) >= minK) yield [row];
  }
  return { table: edgeAnswer(run, graph, ["bitruss"], rows()), summarize };
}
