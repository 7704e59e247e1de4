// Many files list each vertex's edges together. A row is then a repeat if its other end was last seen with the same
// vertex, which takes a word for each vertex and no table of pairs.

import type { Run } from "../runtime/run.js";
import { passOver, Row, type Spill, scanRows, writeRows } from "./spill.js";

const SCATTERED = -1;

/** Ids are in order of first appearance, so a grouped column never falls. Returns its last id, or SCATTERED. */
function follow(rows: Int32Array, column: number, before: number): number {
  let last = before;
  for (let at = column; at < rows.length; at += Row.Words) {
    if (rows[at] < last) return SCATTERED;
    last = rows[at];
  }
  return last;
}

/** Moves the first row of each pair to the front; returns their words. */
function keepFirsts(rows: Int32Array, grouped: number, seenWith: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < rows.length; at += Row.Words) {
    const vertex = rows[at + grouped] + 1;
    const other = rows[at + Row.Upper + Row.Lower - grouped];
    if (seenWith[other] === vertex) continue;
    seenWith[other] = vertex;
    rows[kept + Row.Upper] = rows[at + Row.Upper];
    rows[kept + Row.Lower] = rows[at + Row.Lower];
    rows[kept + Row.Edge] = rows[at + Row.Edge];
    kept += Row.Words;
  }
  return kept;
}

export class Grouping {
  private readonly last = [0, 0];

  add(rows: Int32Array): void {
    for (const column of [Row.Upper, Row.Lower]) {
      if (this.last[column] !== SCATTERED) this.last[column] = follow(rows, column, this.last[column]);
    }
  }

  /** False, with nothing done, if neither column is grouped or the budget has no room. `labels` is by column. */
  async removeRepeats(run: Run, spill: Spill, labels: [number, number]): Promise<boolean> {
    const grouped = this.last.findIndex((last) => last !== SCATTERED);
    if (grouped < 0 || 4 * labels[1 - grouped] > run.memory.available / 2) return false;
    const seenWith = run.memory.zeros(labels[1 - grouped]);
    let kept = 0;
    const visit = (rows: Int32Array, first: number): void => {
      const words = keepFirsts(rows, grouped, seenWith);
      if (kept < first || words < rows.length) writeRows(spill, kept, rows.subarray(0, words));
      kept += words / Row.Words;
    };
    run.meter.track(0, 0.3, () => kept / spill.rows);
    await run.team.here(scanRows(passOver(run, spill), visit));
    run.memory.free(seenWith);
    spill.rows = kept;
    return true;
  }
}
