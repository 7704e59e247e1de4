// Reads the pairs and the objects that a program hands over.

import { BitrussError } from "../runtime/errors.js";
import type { Reading, ReadOptions } from "./options.js";
import type { NamedValues } from "./rows/records.js";
import { Records } from "./rows/records.js";
import { asBitruss, asLabel, toValue } from "./rows/values.js";

/** Whether more of an object may matter than its `u`, `v` and `bitruss`. */
export function readsFields({ columns, where, keep, split }: ReadOptions, item: unknown): boolean {
  if (where !== undefined || keep !== undefined || split !== undefined) return true;
  const object = Object(item);
  return (
    columns !== undefined &&
    !Array.isArray(item) &&
    (columns.every((name) => name in object) || !("u" in object))
  );
}

function recordOf(item: unknown): NamedValues {
  if (Array.isArray(item)) return { values: item.map(toValue) };
  return { names: Object.keys(item ?? {}), values: Object.values(item ?? {}).map(toValue) };
}

export async function readPairs(reading: Reading, batches: AsyncIterable<unknown[]>): Promise<void> {
  const { sink } = reading;
  let count = 0;
  let records: Records | undefined;
  try {
    for await (const batch of batches) {
      for (const item of batch) {
        if (count++ === 0 && readsFields(reading.options, item)) records = new Records(reading);
        if (records) {
          records.add({ ...recordOf(item), line: count });
          continue;
        }
        const { u, v, bitruss } = (
          Array.isArray(item)
            ? { u: item[0], v: item[1], bitruss: reading.wantsNumbers === "required" ? item[2] : undefined }
            : (item ?? {})
        ) as Record<string, unknown>;
        if (count === 1 && reading.wantsNumbers && bitruss !== undefined) {
          reading.numbered = true;
          sink.upper.textual ||= typeof u === "string";
          sink.lower.textual ||= typeof v === "string";
        }
        sink.addLabels(asLabel(u, "u"), asLabel(v, "v"), reading.numbered ? asBitruss(bitruss) : 0);
      }
      await reading.run.team.breathe();
    }
    records?.finish();
  } catch (error) {
    if (!(error instanceof BitrussError) || error.code !== "INPUT" || error.file) throw error;
    throw new BitrussError("INPUT", `pair ${error.line ?? count}: ${error.reason}`);
  }
}
