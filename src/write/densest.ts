// Orders edges by descending bitruss number, and equal numbers as in the input. Each range of levels that fits a
// buffer takes one pass over the spill; a single level needs no buffer, however many edges it has.

import { countLevels, type Histogram, partOf } from "../butterfly/histogram.js";
import { Row } from "../edges/row.js";
import { passOver, type Spill, scanRows } from "../edges/spill.js";
import { lowerBound } from "../runtime/lower-bound.js";
import type { Run } from "../runtime/run.js";
import type { RowSelection } from "./edge-rows.js";

const MOST_BUFFER_ROWS = 1 << 26;
/** Levels in one pass, counting those that no edge has. */
const MOST_LEVELS = 1 << 20;

async function sortRows(
  run: Run,
  spill: Spill,
  numbers: Int32Array,
  { levels, edges }: Histogram,
  sorted: Int32Array,
  origins?: Int32Array,
): Promise<void> {
  const most = levels[levels.length - 1];
  const span = most - levels[0];
  const cursors = new Int32Array(span + 1);
  for (let at = levels.length - 1, words = 0; at >= 0; words += Row.Words * edges[at--])
    cursors[most - levels[at]] = words;
  const depths = new Int32Array(run.tuning.chunkRows);
  const visit = (rows: Int32Array, first: number): void => {
    for (let at = 0, row = 0; at < rows.length; at += Row.Words, row++) {
      const edge = rows[at + Row.Edge];
      depths[row] = (most - numbers[edge & ~(edge >> 31)]) | (edge >> 31);
    }
    for (let at = 0, row = 0; at < rows.length; at += Row.Words, row++) {
      if (depths[row] >>> 0 > span) continue;
      if (origins) origins[cursors[depths[row]] / Row.Words] = first + row;
      for (let word = 0; word < Row.Words; word++) sorted[cursors[depths[row]]++] = rows[at + word];
    }
  };
  await run.team.here(scanRows(passOver(run, spill), visit));
}

/** Puts each level's rows in place of its edges. */
async function countRows(
  run: Run,
  spill: Spill,
  numbers: Int32Array,
  { levels, edges }: Histogram,
): Promise<void> {
  edges.fill(0);
  const visit = (rows: Int32Array): void => {
    for (let at = Row.Edge; at < rows.length; at += Row.Words) {
      if (rows[at] < 0) continue;
      const place = lowerBound(levels, numbers[rows[at]], 0, levels.length);
      if (levels[place] === numbers[rows[at]]) edges[place]++;
    }
  };
  if (levels.length > 0) await run.team.here(scanRows(passOver(run, spill), visit));
}

/**
 * `settled` gives the levels from which `numbers` are final, as an algorithm yields them. With `everyRow` the spill
 * has repeats, and the positions of its rows matter.
 */
export async function* densestFirst(
  run: Run,
  spill: Spill,
  numbers: Int32Array,
  minK: number,
  settled: AsyncIterable<number> | Iterable<number>,
  everyRow: boolean,
): AsyncGenerator<RowSelection> {
  const { memory } = run;
  let written = 2 ** 31 - 1;
  for await (const level of settled) {
    const from = Math.max(level, minK, 1);
    const counted = await run.team.here(countLevels(numbers, from, written));
    if (everyRow) await countRows(run, spill, numbers, counted);
    const { levels, edges } = counted;
    written = Math.min(written, from);
    for (let end = levels.length, first = end - 1; end > 0; end = first--) {
      const room = memory.grant(Math.min(MOST_BUFFER_ROWS, run.tuning.indexBytes / 12), 1 / 20);
      const most = levels[first];
      let rows = edges[first];
      while (first > 0 && rows + edges[first - 1] <= room && most - levels[first - 1] < MOST_LEVELS)
        rows += edges[--first];
      const least = levels[first];
      if (least === most) {
        yield { spill, least, most };
        continue;
      }
      const sorted = memory.ints(Row.Words * rows);
      const origins = everyRow ? memory.ints(rows) : undefined;
      await sortRows(run, spill, numbers, partOf(counted, first, end), sorted, origins);
      yield { spill: { rows, residentRows: rows, resident: [sorted] }, least, most, origins };
      memory.free(sorted, ...(origins ? [origins] : []));
    }
  }
  if (minK === 0) yield { spill, least: 0, most: 0 };
}
