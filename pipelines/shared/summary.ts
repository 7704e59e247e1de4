// What a run reports about itself.

import type { Effort } from "../../src/bitruss/problem.js";
import { type Count, exactCount } from "../../src/butterfly/per-vertex.js";
import type { PassTotals } from "../../src/butterfly/tighten.js";
import type { Ingested } from "../../src/read/ingest.js";
import type { InputReport } from "../../src/read/options.js";
import type { Phase } from "../../src/runtime/progress.js";
import type { Run } from "../../src/runtime/run.js";
import type { Contents } from "../../src/saved/format.js";
import type { Written } from "../../src/write/table.js";

interface GraphSummary {
  /** Distinct edges. */
  edges: number;
  /** Vertices of each side. */
  upper: number;
  lower: number;
  /** Rows that repeated an earlier one. */
  duplicates: number;
  /** With `where`: the rows that it left out. */
  filtered?: number;
  /** With `missing: "skip"`: the rows that lacked an id. */
  skipped?: number;
}

export interface Counts extends GraphSummary {
  /** A bigint only past 2^53. */
  butterflies: Count;
  maxSupport: number;
}

interface RunSummary {
  /** Absent from a report, which has no rows. */
  written?: Written;
  threads: number;
  /** Of the whole process, during the run. */
  peakRssBytes: number;
  /** The share of the CPU time that went to inner loops which ran as JavaScript, and not as WebAssembly. */
  javascriptShare: number;
  seconds: Partial<Record<Phase, number>> & { total: number };
  /** How each file was read. */
  input: InputReport[];
  warnings: string[];
}

export type CountSummary = Counts & RunSummary;

export interface Levels {
  /** With `minK`, 0 if no edge reaches it. */
  maxBitruss: number;
  /** Edges by bitruss number; with `minK`, from that level up. */
  histogram: Record<number, number>;
}

export interface Summary extends Counts, Levels, Effort, RunSummary {
  algorithm: string;
  /** The run went on from a checkpoint. */
  resumed: boolean;
}

/** From a finished decomposition, it has none of the figures that only counting and peeling give. */
export type NumbersSummary = PlainSummary & Figures;

/** Of a decomposition. */
export type Figures = Levels & Partial<Summary>;

export type GroupSummary = NumbersSummary & { groups: number };

interface RingCounts {
  /** Those that are listed, and all that there are. */
  rings: number;
  ringsFound: number;
  /** Without `time`: a column that seems to hold times, by its name or its position. */
  timeColumn?: string | number;
}

export type RingSummary = PlainSummary & RingCounts;

export type PlainSummary = GraphSummary & RunSummary;

export function graphSummary({ list, inputs }: Ingested): GraphSummary {
  const { spill, upper, lower, duplicates } = list;
  const total = (name: "filtered" | "skipped"): Partial<GraphSummary> => {
    const counts = inputs.flatMap((input) => input[name] ?? []);
    return counts.length > 0 ? { [name]: counts.reduce((sum, rows) => sum + rows) } : {};
  };
  return {
    edges: spill.rows,
    upper: upper.codes.length,
    lower: lower.codes.length,
    duplicates,
    ...total("filtered"),
    ...total("skipped"),
  };
}

export function totalsOf({ butterflies, maxSupport }: PassTotals): Omit<Counts, keyof GraphSummary> {
  return { butterflies: exactCount(butterflies), maxSupport };
}

/** `figures` are the job's own. */
export function summaryOf<Own>(run: Run, ingested: Ingested, figures: Own): PlainSummary & Own {
  return { ...graphSummary(ingested), ...figures, ...runSummary(run, ingested.inputs) };
}

export function runSummary(run: Run, input: InputReport[]): RunSummary {
  return {
    threads: run.team.size,
    peakRssBytes: run.meter.peakRssBytes(),
    javascriptShare: run.meter.javascriptShare(),
    seconds: run.meter.seconds(),
    input,
    warnings: run.warnings,
  };
}

export function ringCounts({ times, timeColumn }: Ingested, rings: number, ringsFound: number): RingCounts {
  return { rings, ringsFound, ...(!times && timeColumn !== undefined && { timeColumn }) };
}

/** Of a run that takes its numbers from a saved graph. */
export function savedFigures({ butterflies, maxSupport }: Contents): Omit<Figures, keyof Levels> {
  const effort = { iterations: 0, supportUpdates: 0, peakIndexBytes: 0 };
  return {
    butterflies: exactCount(BigInt(butterflies)),
    maxSupport,
    algorithm: "saved",
    ...effort,
    resumed: false,
  };
}
