// Many files list each vertex's edges together. A row is then a repeat if its other end was last seen with the same
// vertex, which takes a word for each vertex and no table of pairs.

import type { Run } from "../../runtime/run.js";
import { compiled } from "../../runtime/wasm/compiled.js";
import { Row } from "../row.js";
import { passOver, type Spill, scanRows, writeRows } from "../spill.js";
import { follow, keepFirsts, SCATTERED } from "./clustered.loops.js";

const loops = compiled({ follow, keepFirsts });

export class Clustering {
  private readonly last = [0, 0];

  add(rows: Int32Array): void {
    for (const column of [Row.Upper, Row.Lower]) {
      if (this.last[column] !== SCATTERED)
        this.last[column] = loops.follow(rows, rows.length, column, this.last[column]);
    }
  }

  /** False, with nothing done, if neither column is clustered or the budget has no room. `labels` is by column. */
  async removeRepeats(run: Run, spill: Spill, labels: [number, number]): Promise<boolean> {
    const clustered = this.last.findIndex((last) => last !== SCATTERED);
    if (clustered < 0 || !run.memory.fits(4 * labels[1 - clustered], 1 / 2)) return false;
    const seenWith = run.memory.zeros(labels[1 - clustered]);
    let kept = 0;
    const visit = (rows: Int32Array, first: number): void => {
      const words = loops.keepFirsts(rows, rows.length, clustered, seenWith);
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
