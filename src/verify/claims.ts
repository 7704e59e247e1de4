// The numbers that an input gives its rows, as claims about the edges of its graph.

import { Row } from "../edges/row.js";
import { passOver, type Spill, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";
import type { RowColumn } from "../values/row-column.js";

/** A row whose number cannot be right: its edge is in no butterfly, or an earlier row gives it another. */
interface Contradiction {
  row: number;
  is: "too high" | "too low";
}

/** Fills `claims`, by edge id. Returns the first contradiction that concerns a level from `lowest` up. */
export async function placeClaims(
  run: Run,
  spill: Spill,
  given: RowColumn,
  claims: Int32Array,
  lowest = 0,
): Promise<Contradiction | undefined> {
  let found: Contradiction | undefined;
  claims.fill(-1);
  const visit = (rows: Int32Array, first: number): void => {
    for (let at = Row.Edge, row = first; at < rows.length; at += Row.Words, row++) {
      const [edge, number] = [rows[at], given.at(row)];
      if (edge >= 0 && claims[edge] < 0) claims[edge] = Math.max(0, number);
      const expected = edge < 0 ? 0 : claims[edge];
      if (number !== expected && Math.max(number, expected) >= lowest)
        found ??= { row, is: number > expected ? "too high" : "too low" };
    }
  };
  await run.team.here(scanRows(passOver(run, spill), visit));
  return found;
}
