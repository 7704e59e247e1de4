// Figures and reports as people read them.

import type { GroupSummary, InputReport } from "../pipelines/index.js";
import type { RingSummary } from "../pipelines/shared/summary.js";
import type { VerifySummary } from "../pipelines/verify.js";
import { shellWord } from "../src/report/data.js";
import type { Written } from "../src/write/table.js";

export function whole(value: number | bigint): string {
  return String(value).replace(/\B(?=(\d{3}){1,12}$)/g, ",");
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${Number(seconds.toPrecision(3))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function mebibytes(bytes: number): string {
  return `${whole(Math.round(bytes / 2 ** 20))} MiB`;
}

const DELIMITERS: Record<string, string> = { " ": "blanks", "\t": "tabs", ",": "commas", ";": "semicolons" };
const FILES_SHOWN = 3;

function describeInput({
  file,
  containers,
  entry,
  format,
  encoding,
  delimiter,
  header,
  columns,
  passedOver = [],
}: InputReport): string {
  const parts = [
    ...containers,
    entry !== undefined && `entry ${entry}`,
    format === "edges" ? "edge list" : format === "bitruss" ? "saved graph" : format,
    encoding !== "utf-8" && encoding,
    delimiter !== undefined && `split at ${DELIMITERS[delimiter] ?? JSON.stringify(delimiter)}`,
    header !== undefined && (header ? "a header" : "no header"),
    columns && `columns ${columns.map((column) => JSON.stringify(column)).join(" and ")}`,
    passedOver.length > 0 &&
      `passed over ${passedOver.slice(0, FILES_SHOWN).join(", ")}${passedOver.length > FILES_SHOWN ? " and more" : ""}`,
  ];
  return `read ${file}: ${parts.filter(Boolean).join(", ")}`;
}

function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function describeWritten({ rows, edges, upper = 0, lower = 0 }: Written): string {
  if (edges === undefined) return `wrote ${counted(rows, "row")}`;
  const graph = `${counted(edges, "edge")} (${whole(upper)} × ${whole(lower)} vertices)`;
  return `wrote ${rows === edges ? graph : `${counted(rows, "row")} of ${graph}`}`;
}

function describeRings(listed: number, found: number): string {
  if (found === 0) return "no rings";
  return listed === found ? counted(found, "ring") : `${whole(listed)} of ${counted(found, "ring")}`;
}

export type AnySummary = Partial<GroupSummary & RingSummary & VerifySummary> &
  Pick<GroupSummary, "edges" | "upper" | "lower" | "duplicates" | "input" | "seconds" | "peakRssBytes">;

export function closingLines(summary: AnySummary): string[] {
  const { edges, upper, lower, duplicates, butterflies, maxSupport, maxBitruss, groups, rings, input } =
    summary;
  const figures = [
    `${whole(edges)} edges (${whole(upper)} × ${whole(lower)} vertices, ${whole(duplicates)} duplicates)`,
    summary.filtered !== undefined && `${whole(summary.filtered)} rows left out by --where`,
    summary.skipped !== undefined && `${whole(summary.skipped)} rows left out by --missing`,
    butterflies !== undefined && `${whole(butterflies)} ${butterflies === 1 ? "butterfly" : "butterflies"}`,
    summary.valid !== undefined && (summary.valid ? "the numbers are right" : "the numbers are wrong"),
    maxSupport !== undefined && `max support ${whole(maxSupport)}`,
    maxBitruss !== undefined && `max bitruss ${whole(maxBitruss)}`,
    groups !== undefined && `${whole(groups)} groups`,
    rings !== undefined && describeRings(rings, summary.ringsFound ?? rings),
  ];
  const how = [
    summary.filtered &&
      (maxBitruss ?? butterflies) !== undefined &&
      "the numbers are those of the filtered graph",
    summary.written && describeWritten(summary.written),
    `${duration(summary.seconds.total)}, peak memory ${mebibytes(summary.peakRssBytes)}`,
    summary.algorithm === "saved" && "bitruss numbers taken from the saved graph",
    summary.resumed && "resumed from the checkpoint",
    maxBitruss !== undefined &&
      summary.algorithm === undefined &&
      "bitruss numbers taken from the input, and proved",
    summary.timeColumn !== undefined &&
      `times were not used: --time ${shellWord(String(summary.timeColumn))} looks for accounts that acted together`,
  ];
  return [
    ...input.slice(0, FILES_SHOWN).map(describeInput),
    ...(input.length > FILES_SHOWN
      ? [`and ${input.length - FILES_SHOWN} more files; --summary lists them all`]
      : []),
    `${figures.filter(Boolean).join(", ")}; ${how.filter(Boolean).join(", ")}`,
  ];
}
