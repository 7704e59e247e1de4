// Orders edges by descending bitruss number, and equal numbers as in the input. Each range of levels that fits a
// buffer takes one pass over the spill; a single level needs no buffer, however many edges it has.

import { countLevels } from "../butterfly/histogram.js";
import { Row } from "../edges/row.js";
import { passOver, type Spill, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";
import type { RowSelection } from "./edge-rows.js";

const MOST_BUFFER_ROWS = 1 << 26;
/** Levels in one pass, counting those that no edge has. */
const MOST_LEVELS = 1 << 20;

async function sortRows(
  run: Run,
  spill: Spill,
  numbers: Int32Array,
  levels: [number, number][],
  sorted: Int32Array,
  origins?: Int32Array,
): Promise<void> {
  const [most] = levels[0];
  const span = most - levels[levels.length - 1][0];
  const cursors = new Int32Array(span + 1);
  let words = 0;
  for (const [level, edges] of levels) {
    cursors[most - level] = words;
    words += Row.Words * edges;
  }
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

/** The levels again, each with its rows in place of its edges. */
async function countRows(
  run: Run,
  spill: Spill,
  numbers: Int32Array,
  levels: [number, number][],
): Promise<[number, number][]> {
  const counts = new Map(levels.map(([level]) => [level, 0]));
  const visit = (rows: Int32Array): void => {
    for (let at = Row.Edge; at < rows.length; at += Row.Words) {
      const count = rows[at] < 0 ? undefined : counts.get(numbers[rows[at]]);
      if (count !== undefined) counts.set(numbers[rows[at]], count + 1);
    }
  };
  if (levels.length > 0) await run.team.here(scanRows(passOver(run, spill), visit));
  return [...counts];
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
    const ofEdges = (await run.team.here(countLevels(numbers, from, written))).reverse();
    const levels = everyRow ? await countRows(run, spill, numbers, ofEdges) : ofEdges;
    written = Math.min(written, from);
    for (let first = 0, end = 1; first < levels.length; first = end++) {
      const room = memory.grant(Math.min(MOST_BUFFER_ROWS, run.tuning.indexBytes / 12), 1 / 20);
      const [most] = levels[first];
      let rows = levels[first][1];
      for (
        ;
        end < levels.length && rows + levels[end][1] <= room && most - levels[end][0] < MOST_LEVELS;
        end++
      ) {
        rows += levels[end][1];
      }
      const least = levels[end - 1][0];
      if (least === most) {
        yield { spill, least, most };
        continue;
      }
      const sorted = memory.ints(Row.Words * rows);
      const origins = everyRow ? memory.ints(rows) : undefined;
      await sortRows(run, spill, numbers, levels.slice(first, end), sorted, origins);
      yield { spill: { rows, residentRows: rows, resident: [sorted] }, least, most, origins };
      memory.free(sorted, ...(origins ? [origins] : []));
    }
  }
  if (minK === 0) yield { spill, least: 0, most: 0 };
}
