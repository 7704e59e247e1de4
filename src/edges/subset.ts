// Some of a spill's rows, chosen by their two ends or their edge.

import type { Run } from "../runtime/run.js";
import { Row } from "./row.js";
import { passOver, type Spill, SpillWriter, scanRows, writeRows } from "./spill.js";

type Keeps = (upper: number, lower: number, edge: number) => boolean;

/** Visits the rows that are kept, a chunk at a time, with the number of those before them. */
async function visitKept(
  run: Run,
  spill: Spill,
  keeps: Keeps,
  visit: (rows: Int32Array, before: number) => void,
): Promise<number> {
  const kept = new Int32Array(Row.Words * run.tuning.chunkRows);
  let count = 0;
  await run.team.here(
    scanRows(passOver(run, spill), (rows) => {
      let words = 0;
      for (let at = 0; at < rows.length; at += Row.Words) {
        kept[words + Row.Upper] = rows[at + Row.Upper];
        kept[words + Row.Lower] = rows[at + Row.Lower];
        kept[words + Row.Edge] = rows[at + Row.Edge];
        words += Row.Words * Number(keeps(rows[at + Row.Upper], rows[at + Row.Lower], rows[at + Row.Edge]));
      }
      visit(kept.subarray(0, words), count);
      count += words / Row.Words;
    }),
  );
  return count;
}

/** A new spill, for `freeSpill`. It is on disk if the old one is. */
export async function copyRows(run: Run, spill: Spill, keeps: Keeps): Promise<Spill> {
  const writer = new SpillWriter(run);
  writer.expect(spill.file ? Number.POSITIVE_INFINITY : spill.rows);
  await visitKept(run, spill, keeps, (rows) => writer.append(rows));
  return writer.spill;
}

export async function narrowRows(run: Run, spill: Spill, keeps: Keeps): Promise<void> {
  spill.rows = await visitKept(run, spill, keeps, (rows, before) => writeRows(spill, before, rows));
}

export function freeSpill({ memory, scratch }: Run, { resident, file }: Spill): void {
  memory.free(...resident);
  if (file) scratch.discard(file);
}
