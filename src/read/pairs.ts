// Reads the rows, or the arrays of ids, that a program hands over.

import { BitrussError } from "../runtime/errors.js";
import { asLabel, toValue, type Value } from "../values/value.js";
import type { Reading } from "./options.js";
import { type NamedValues, Records } from "./rows/records.js";
import { type Cells, Rows } from "./rows/rows.js";
import type { Opened } from "./source.js";

const TEXT_OPTIONS = [
  "from",
  "entry",
  "delimiter",
  "encoding",
  "header",
  "trim",
  "comment",
  "quotes",
  "ragged",
  "rowLabels",
  "nodeLabels",
] as const;
/** Rows between two pauses. */
const STRETCH_ROWS = 4096;

function recordOf(item: unknown, line: number): NamedValues {
  if (Array.isArray(item)) return { values: item.map(toValue), line };
  return { names: Object.keys(item ?? {}), values: Object.values(item ?? {}).map(toValue), line };
}

export async function readValues(
  reading: Reading,
  source: Exclude<Opened, { bytes: unknown }>,
): Promise<void> {
  const { options, report, run } = reading;
  const idle = TEXT_OPTIONS.find((name) => options[name] !== undefined);
  if (idle)
    throw new BitrussError("USAGE", `the option ${idle} is for files, and this input is rows or arrays`);
  report.format = "pairs" in source ? "pairs" : "arrays";
  let count = 0;
  try {
    if ("pairs" in source) {
      const records = new Records(reading);
      for await (const batch of source.pairs) {
        for (const item of batch) {
          records.add(recordOf(item, ++count));
          if (count % STRETCH_ROWS === 0) await run.team.breathe();
        }
      }
      return records.finish();
    }
    const names = ["u", "v", "bitruss"].slice(0, source.columns.length);
    const rows = new Rows(reading, { names, fixed: true });
    const value = (column: number): Value => source.columns[column]?.(count - 1);
    const cells: Cells = {
      value,
      code: (column, side) => side.codeOf(asLabel(value(column), names[column])),
    };
    for (count = 1; count <= source.length; count++) {
      rows.add(cells);
      if (count % STRETCH_ROWS === 0) await run.team.breathe();
    }
  } catch (error) {
    if (!(error instanceof BitrussError) || error.code !== "INPUT" || error.file) throw error;
    throw new BitrussError("INPUT", `pair ${error.line ?? count}: ${error.reason}`);
  }
}
