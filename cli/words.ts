// Figures and reports as people read them.

import type { GroupSummary, InputReport } from "../pipelines/index.js";
import type { RingSummary } from "../pipelines/shared/summary.js";
import type { VerifySummary } from "../pipelines/verify.js";

export function whole(value: number | bigint): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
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
}: InputReport): string {
  const parts = [
    ...containers,
    entry !== undefined && `entry ${entry}`,
    format === "edges" ? "edge list" : format,
    encoding !== "utf-8" && encoding,
    delimiter !== undefined && `split at ${DELIMITERS[delimiter] ?? JSON.stringify(delimiter)}`,
    header !== undefined && (header ? "a header" : "no header"),
    columns && `columns ${columns.map((column) => JSON.stringify(column)).join(" and ")}`,
  ];
  return `read ${file}: ${parts.filter(Boolean).join(", ")}`;
}

export type AnySummary = Partial<GroupSummary & RingSummary & VerifySummary> &
  Pick<GroupSummary, "edges" | "upper" | "lower" | "duplicates" | "input" | "seconds" | "peakRssBytes">;

export function closingLines(summary: AnySummary): string[] {
  const { edges, upper, lower, duplicates, butterflies, maxSupport, maxBitruss, groups, rings, input } =
    summary;
  const figures = [
    `${whole(edges)} edges (${whole(upper)} × ${whole(lower)} vertices, ${whole(duplicates)} duplicates)`,
    summary.filtered !== undefined && `${whole(summary.filtered)} rows left out by --where`,
    butterflies !== undefined && `${whole(butterflies)} butterflies`,
    summary.valid !== undefined && (summary.valid ? "the numbers are right" : "the numbers are wrong"),
    maxSupport !== undefined && `max support ${whole(maxSupport)}`,
    maxBitruss !== undefined && `max bitruss ${whole(maxBitruss)}`,
    groups !== undefined && `${whole(groups)} groups`,
    rings === 0
      ? "no rings: no group is denser than chance explains"
      : rings && `${whole(rings)} ${rings === 1 ? "ring" : "rings"}`,
  ];
  const how = [
    `${duration(summary.seconds.total)}, peak memory ${mebibytes(summary.peakRssBytes)}`,
    summary.resumed && "resumed from the checkpoint",
    maxBitruss !== undefined &&
      summary.algorithm === undefined &&
      "bitruss numbers taken from the input, and proved",
  ];
  return [
    ...input.slice(0, FILES_SHOWN).map(describeInput),
    ...(input.length > FILES_SHOWN
      ? [`and ${input.length - FILES_SHOWN} more files; --summary lists them all`]
      : []),
    `${figures.filter(Boolean).join(", ")}; ${how.filter(Boolean).join(", ")}`,
  ];
}
