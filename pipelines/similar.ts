import { engineBytes } from "../src/bitruss/engine.js";
import { SIDES } from "../src/edges/edge-sink.js";
import { labelReader } from "../src/edges/labels/labels.js";
import { copyRows } from "../src/edges/subset.js";
import { freeLists } from "../src/graph/list-file.js";
import type { Neighbours } from "../src/graph/neighbours.js";
import { listNeighbours, neighboursBytes } from "../src/graph/neighbours.js";
import type { Input } from "../src/read/source.js";
import type { Run } from "../src/runtime/run.js";
import { Match } from "../src/similar/best.loops.js";
import type { Ranking } from "../src/similar/ranking.js";
import { MEASURES, similarAt } from "../src/similar/ranking.js";
import { savedSimilar } from "../src/similar/saved.js";
import type { Batch } from "../src/similar/two-hops.js";
import { listLevels, SimilarVertices } from "../src/similar/two-hops.js";
import { REAL, TEXT } from "../src/values/types.js";
import {
  type Cell,
  type Column,
  inBatches,
  integerColumns,
  labelType,
  type OutputFormat,
  ROW_GARBAGE_BYTES,
  type Table,
} from "../src/write/table.js";
import type { Question } from "./saved/question.js";
import { openQuestion } from "./saved/question.js";
import type { AskOptions } from "./shared/asked.js";
import { ASK_CHECKS, askedSides, findVertices, listedVertices } from "./shared/asked.js";
import { decomposed } from "./shared/decomposed.js";
import type { LoadedEdges } from "./shared/load.js";
import { loadEdges, withGraph } from "./shared/load.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import type { Checks, RowOptions } from "./shared/options.js";
import { checkOptions, ENGINE_CHECKS, oneOf, ROW_CHECKS, refuseIf, wholeNumber } from "./shared/options.js";
import { Job, type Outcome, type Results } from "./shared/results.js";
import type { PlainSummary } from "./shared/summary.js";
import { summaryOf } from "./shared/summary.js";

export interface RankingOptions {
  /** Of the shared neighbours s and the degrees a and b: s/√(ab), the default; s/(a + b − s); or s(s − 1)/2. */
  by?: "cosine" | "jaccard" | "butterflies";
  /** At most this many for each vertex. Default: 20. */
  top?: number;
  /** Only those that share at least this many neighbours. Default: 1. */
  minShared?: number;
}

export interface SimilarOptions extends RowOptions, RankingOptions, AskOptions, NameOptions {
  /** Default: the side of the vertices that are asked for, else `"lower"`. */
  side?: "upper" | "lower";
  /** Look only at the K-bitruss. */
  minK?: number;
}

export const RANKING_CHECKS: Checks<RankingOptions> = {
  by: oneOf(...Object.keys(MEASURES)),
  top: wholeNumber(1),
  minShared: wholeNumber(1),
};
const CHECKS: Checks<SimilarOptions> = {
  ...ROW_CHECKS,
  ...RANKING_CHECKS,
  ...ASK_CHECKS,
  ...NAME_CHECKS,
  side: oneOf(...SIDES),
  minK: ENGINE_CHECKS.minK,
};

export interface SimilarVertex {
  id: number | string;
  other: number | string;
  /** From 1. Equal scores go by more shared neighbours, and then by first appearance. */
  rank: number;
  score: number;
  shared: number;
  /** If the input has numbers: the highest level at which the two share a butterfly. */
  bitruss?: number;
  /** With a table of names. */
  name?: string | null;
  otherName?: string | null;
}

export function rankingOf({ by = "cosine", top = 20, minShared = 1 }: RankingOptions): Ranking {
  return { measure: MEASURES[by], top, minShared };
}

function sideOf(options: SimilarOptions): "upper" | "lower" {
  return options.side ?? askedSides(options)[0] ?? "lower";
}

function columnsOf(labels: { numeric: boolean }, numbered: boolean): Column[] {
  const ids = ["id", "other"].map((name) => ({ name, type: labelType(labels) }));
  return [
    ...ids,
    ...integerColumns("rank"),
    { name: "score", type: REAL },
    ...integerColumns("shared", ...(numbered ? ["bitruss"] : [])),
  ];
}

function answer(run: Run, { graph, asked }: Question, side: number, ranking: Ranking): Table {
  async function* rows(): AsyncGenerator<Cell[][]> {
    for (const vertex of asked[side] ?? []) {
      const found = await run.team.here(savedSimilar(graph, side, vertex, ranking));
      yield* inBatches(
        run,
        found.map(([other, ...figures]) => [graph.label(side, vertex), graph.label(side, other), ...figures]),
      );
    }
  }
  return { columns: columnsOf(graph.contents.sides[side], true), rows };
}

/** The lists of the graph, or of its K-bitruss, with the edges' numbers if the input has any. */
async function listGraph(run: Run, edges: LoadedEdges, minK = 0): Promise<[Neighbours, Int32Array?]> {
  const { list, numbered } = edges;
  if (!numbered && minK === 0) return [await listNeighbours(run, list)];
  const loaded = await withGraph(run, edges, {
    bytes: engineBytes,
    furtherBytes: () => 2 * neighboursBytes(list),
  });
  const { graph, numbers, finish } = await decomposed(run, loaded, { minK });
  await finish();
  freeLists(run, graph);
  const spill =
    minK > 0 ? await copyRows(run, list.spill, (_upper, _lower, edge) => numbers[edge] >= minK) : list.spill;
  const lists = await listNeighbours(run, { ...list, spill });
  const levels = numbered ? await listLevels(run, lists, spill, numbers) : undefined;
  run.memory.free(numbers);
  return [lists, levels];
}

async function work(
  run: Run,
  input: Input,
  options: SimilarOptions,
  format?: OutputFormat,
): Promise<Outcome<PlainSummary>> {
  const [side, wanted] = [SIDES.indexOf(sideOf(options)), rankingOf(options)];
  const question =
    askedSides(options).length > 0 &&
    (await openQuestion(run, input, options, ["side", ...Object.keys(RANKING_CHECKS)], format));
  if (question) return { table: answer(run, question, side, wanted), summarize: question.summarize };
  run.memory.setAside(ROW_GARBAGE_BYTES, "listing vertices");
  const loaded = await loadEdges(run, input, options, { numbers: true, format });
  const asked = await findVertices(run, loaded, options);
  const [graph, levels] = await listGraph(run, loaded, options.minK);
  run.meter.enter("write");
  const similar = new SimilarVertices(run, graph, levels, side, wanted);
  const { measure, top } = similar.ranking;
  const [labels, nameOf] = [loaded.list[SIDES[side]], loaded.names[side]];
  const label = labelReader(labels);
  function* rowsOf({ ids, counts, matches }: Batch): Generator<Cell[]> {
    for (const [place, id] of ids.entries()) {
      const [own, degree] = [label(id), similar.degreeOf(id)];
      for (let at = 1; at <= counts[place]; at++) {
        const found = similarAt(measure, degree, matches, Match.Words * top * place, at);
        const row: Cell[] = [own, label(found[0]), at, found[2], found[3]];
        if (levels) row.push(found[4]);
        if (nameOf) row.push(nameOf(id), nameOf(found[0]));
        yield row;
      }
    }
  }
  async function* rows(): AsyncGenerator<Cell[][]> {
    for await (const batch of similar.batches(listedVertices(asked, side, labels.codes.length))) {
      run.meter.written(batch.ids[0] / labels.codes.length);
      yield* inBatches(run, rowsOf(batch));
    }
  }
  const names = nameOf ? ["name", "otherName"].map((name) => ({ name, type: TEXT })) : [];
  return {
    table: { columns: [...columnsOf(labels, !!levels), ...names], rows },
    summarize: async () => summaryOf(run, loaded, {}),
  };
}

/**
 * For each vertex of one side, or each that is asked for, the others that share most of its neighbours. It is exact.
 *
 * Time grows with the sum of the squares of the other side's degrees. It takes 8 bytes an edge, or 16 with numbers.
 */
export function similar(input: Input, options: SimilarOptions = {}): Results<SimilarVertex, PlainSummary> {
  checkOptions("similar", options, CHECKS);
  refuseIf(
    askedSides(options).some((side) => side !== sideOf(options)),
    "similar compares the vertices of one side; ask for those of --side only",
  );
  return new Job(options, (run, format) => work(run, input, options, format));
}
