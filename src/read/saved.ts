// A saved graph as an input like any other: its rows, with the columns u, v and bitruss.

import { SIDES } from "../edges/edge-sink.js";
import { UNKNOWN } from "../edges/labels/text-pool.loops.js";
import { BitrussError } from "../runtime/errors.js";
import { SavedGraph } from "../saved/graph.js";
import { Group, SavedRow } from "../saved/records.js";
import type { Seekable } from "./bytes.js";
import { nameOf, type Reading } from "./options.js";
import { type Cells, Rows } from "./rows/rows.js";

const CACHE_BYTES = 2 ** 22;
const NAMES = ["u", "v", "bitruss"];

function bind(reading: Reading): Rows {
  try {
    return new Rows(reading, { names: NAMES, fixed: true, exact: true });
  } catch (error) {
    if (!(error instanceof BitrussError) || error.code !== "INPUT") throw error;
    throw new BitrussError("INPUT", `${error.reason}: a saved graph has none of its log's other columns`);
  }
}

export async function readSaved(reading: Reading, file: Seekable): Promise<void> {
  const { run, sink, shards, options } = reading;
  const graph = new SavedGraph({ ...file, name: nameOf(reading) }, CACHE_BYTES);
  const { contents } = graph;
  if (reading.wantsNumbers === "required") await run.team.here(graph.pages.checkAll());
  const rows = bind(reading);
  reading.saved = contents;
  for (const [at, side] of SIDES.entries())
    sink[side].textual ||= contents.sides[rows.ends[at]]?.numeric === false;
  const codes = contents.sides.map(({ vertices }) => run.memory.ints(vertices).fill(UNKNOWN));
  const levels = run.memory.ints(graph.groups + 1);
  for (let group = -1; group < graph.groups; group++)
    levels[group + 1] = group < 0 ? 0 : graph.ofGroup(group, Group.Level);

  let piece: Int32Array = new Int32Array(0);
  let at = 0;
  const number = (): number => levels[piece[at + SavedRow.Group] + 1];
  const cells: Cells = {
    value: (column) => (column < SavedRow.Group ? graph.label(column, piece[at + column]) : number()),
    code(column, side) {
      if (column >= SavedRow.Group) return side.codeOf(number());
      const vertex = piece[at + column];
      if (codes[column][vertex] === UNKNOWN) {
        const spelled = graph.spell(column, vertex);
        codes[column][vertex] = typeof spelled === "number" ? spelled : side.code(spelled, 0, spelled.length);
      }
      return codes[column][vertex];
    },
  };
  const direct = rows.plain && !shards.filter && !options.missing && !options.numbers;
  let done = 0;
  for (piece of graph.pieces(contents.rows)) {
    for (at = 0; at < piece.length; at += SavedRow.Words) {
      if (direct)
        sink.add(cells.code(rows.ends[0], sink.upper), cells.code(rows.ends[1], sink.lower), number());
      else rows.add(cells);
    }
    done += piece.length;
    file.reached?.(done / contents.rows[1]);
    await run.team.breathe();
  }
  run.memory.free(levels, ...codes);
}
