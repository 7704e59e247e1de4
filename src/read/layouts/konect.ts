// What the first two lines of a KONECT file say: "% bip|sym|asym WEIGHTS", and then "% ROWS UPPER LOWER".

import { EdgeSink } from "../../edges/edge-sink.js";
import { labelReader } from "../../edges/labels/labels.js";
import { Row } from "../../edges/row.js";
import { passOver, readRows, type Spill, scanRows, writeRows } from "../../edges/spill.js";
import { freeSpill } from "../../edges/subset.js";
import { BitrussError, quoted } from "../../runtime/errors.js";
import type { Run } from "../../runtime/run.js";
import type { Steps } from "../../runtime/threads/task.js";
import { ambiguous, type Reading } from "../options.js";
import { BLANKS } from "../text/fields.js";
import type { Text } from "../text/text.js";
import { FieldRows, forEachRow } from "./field-rows.js";

export interface Konect {
  /** Each row stands for an edge in both directions. */
  symmetric: boolean;
  /** The third column is +1 where an edge is added, and -1 where it is removed. */
  dynamic: boolean;
  rows?: number;
}

export function konectHeader(head: Buffer): Konect | undefined {
  const header =
    /^% ?(bip|sym|asym)(?:[ \t]+(\w+))?[ \t]*[\r\n]+(?:% ?(\d+)[ \t]+\d+[ \t]+\d+[ \t]*[\r\n])?/.exec(
      head.toString("latin1", 0, 200),
    );
  if (!header) return undefined;
  return {
    symmetric: header[1] === "sym",
    dynamic: header[2] === "dynamic",
    rows: header[3] ? Number(header[3]) : undefined,
  };
}

export function checkRowCount(reading: Reading, { rows }: Konect, found: number): void {
  if (rows === undefined || found >= rows || reading.options.from !== undefined) return;
  const cause = `the KONECT header promises ${rows} rows, but there are ${found}, so the file may be cut short`;
  throw ambiguous(cause, "--from edges reads it as it is", 2);
}

function* reverseRows(run: Run, spill: Spill): Steps<void> {
  const length = run.tuning.chunkRows;
  const buffers = [0, 0].map(() => new Int32Array(Row.Words * length));
  for (let [front, back] = [0, spill.rows]; back - front > 1; yield) {
    const count = Math.min(length, (back - front) >> 1);
    const places = [front, back - count];
    const parts = places.map((first, at) => readRows(spill, first, buffers[at], first + count).reverse());
    for (const [at, rows] of parts.entries()) {
      for (let word = 0; word < rows.length; word += Row.Words)
        rows.subarray(word, word + Row.Words).reverse();
      writeRows(spill, places[1 - at], rows);
    }
    [front, back] = [front + count, back - count];
  }
}

/** Gives the edges whose last event adds them. Of repeated rows the first stays, so the events are turned round for that. */
export async function readDynamic(reading: Reading, text: Text, konect: Konect): Promise<void> {
  const { run, sink, options } = reading;
  if (options.split || (options.keep ?? options.time ?? options.rating) !== undefined)
    throw new BitrussError(
      "INPUT",
      "the rows of a dynamic network are events, which --keep, --split, --time and --rating do not take",
    );
  const events = new EdgeSink(run);
  const rows = new FieldRows(
    { ...reading, sink: events, wantsNumbers: true, shards: { ...reading.shards, ends: undefined } },
    ["u", "v", "change", "time", "bitruss"],
    { symmetric: konect.symmetric },
  );
  let [count, latest] = [0, Number.NEGATIVE_INFINITY];
  await forEachRow(reading, text, BLANKS, (fields) => {
    if (fields.count === 0) return;
    const change = fields.count > 2 ? Number(fields.text(2)) : 1;
    if (Math.abs(change) !== 1)
      throw new BitrussError("INPUT", `expected +1 or -1, but found ${quoted(fields.text(2))}`);
    const time = fields.count > 3 ? Number(fields.text(3)) : latest;
    if (time < latest && options.from === undefined)
      throw ambiguous(
        "the events are not in order of time",
        "sort them by column 4, or give --from edges to take them as they come",
      );
    [count, latest] = [count + 1, time];
    rows.add(fields, 0, 1, 2, 3, { label: Number(change > 0) });
  });
  checkRowCount(reading, konect, count);
  events.flush();
  await run.team.here(reverseRows(run, events.writer.spill));
  const { spill, upper, lower } = await events.finish();
  await run.team.here(reverseRows(run, spill));
  const [u, v] = [upper, lower].map(labelReader);
  await run.team.here(
    scanRows(passOver(run, spill), (borrowed) => {
      // The sink may borrow rows in its turn.
      const last = borrowed.slice();
      for (let at = 0; at < last.length; at += Row.Words)
        if (last[at + Row.Edge] === 1) sink.addLabels(u(last[at + Row.Upper]), v(last[at + Row.Lower]));
    }),
  );
  freeSpill(run, spill);
  run.memory.free(...[upper, lower].flatMap(({ codes, pages }) => [codes, ...pages]));
}
