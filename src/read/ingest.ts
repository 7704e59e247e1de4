// Reads all the sources of a graph, in their order, into one edge list.

import { type EdgeList, EdgeSink } from "../edges/edge-sink.js";
import type { Spill } from "../edges/spill.js";
import { copyRows } from "../edges/subset.js";
import { BitrussError, placed } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import type { Contents } from "../saved/format.js";
import type { KeptRows } from "../values/kept-rows.js";
import type { RowColumn } from "../values/row-column.js";
import { type Bytes, peek, type Seekable } from "./bytes.js";
import { refuseDoubts } from "./columns/doubts.js";
import { readFile } from "./file.js";
import type { ColumnOptions } from "./options.js";
import { type InputReport, nameOf, type Reading } from "./options.js";
import { readValues } from "./pairs.js";
import { asShard, closeShards, openShards } from "./shards.js";
import type { Opened, Source } from "./source.js";

export interface Ingested {
  list: EdgeList;
  inputs: InputReport[];
  /** Some file had bitruss numbers. */
  numbered: boolean;
  /** Where rows matter, and not only edges: every row that was read, repeats included. */
  rows?: Spill;
  /** By row: the numbers of a file that was read whole and alone, or those that are required. */
  given?: RowColumn;
  /** Set if those come from a saved graph, and so need no proof. */
  saved?: Contents;
  kept?: KeptRows;
  /** By row, as `Shards` has them. */
  times?: RowColumn;
  ratings?: RowColumn;
  timeColumn?: string | number;
}

/** Shards that are open at once: one is parsed while the first bytes of the next ones arrive. */
const OPEN_SHARDS = 4;
/** Of a short row. A longer one takes longer to read, so the size of the files tells at once whether workers will pay. */
const ROW_BYTES = 12;

async function openAhead(source: Source): Promise<Opened> {
  const opened = await source.open();
  return "bytes" in opened ? { ...opened, bytes: (await peek(opened.bytes, 1)).bytes } : opened;
}

/** Reads all rows. The function that it returns makes a list of the distinct edges from them. */
export async function ingest(
  run: Run,
  sources: Source[],
  options: ColumnOptions,
  wantsNumbers: Reading["wantsNumbers"],
): Promise<() => Promise<Ingested>> {
  const sink = new EdgeSink(run);
  sink.upper.textual = sink.lower.textual = options.ids === "text";
  const total = sources.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let taken = 0;
  if (total > 0) {
    run.meter.track(0, 1, () => taken / total);
    run.team.hire(total / ROW_BYTES);
  }
  const reach = (bytes: number): void => {
    taken = bytes;
    sink.reached(total > 0 ? Math.min(1, taken / total || 1) : undefined);
  };
  async function* counted(bytes: Bytes): Bytes {
    for await (const chunk of bytes) {
      reach(taken + chunk.length);
      yield chunk;
    }
  }
  function countedFile(file: Seekable): Seekable {
    const before = taken;
    return { ...file, reached: (share) => reach(before + share * file.size) };
  }

  const shards = await openShards(run, options);
  const { readings } = shards;
  async function read({ name, partition, passedOver }: Source, opened: Opened): Promise<void> {
    const report = { file: name, containers: [], rows: 0, ...(passedOver && { passedOver }) };
    const reading: Reading = { run, sink, options, report, wantsNumbers, numbered: false, shards, partition };
    try {
      if (!("bytes" in opened)) await asShard(reading, () => readValues(reading, opened));
      else {
        await readFile(reading, counted(opened.bytes), opened.file && countedFile(opened.file));
        await opened.close?.();
      }
    } catch (error) {
      throw placed(error, { file: nameOf(reading) });
    }
  }

  const limit =
    sources.length > OPEN_SHARDS
      ? (await import("p-limit")).default(OPEN_SHARDS)
      : (task: () => Promise<void>) => task();
  let turn = Promise.resolve();
  for (const source of sources) {
    const earlier = turn;
    turn = limit(async () => {
      run.signal.throwIfAborted();
      const opening = openAhead(source);
      opening.catch(() => {});
      await earlier;
      await read(source, await opening);
    });
    turn.catch(() => {});
  }
  await turn;
  try {
    closeShards(shards);
  } catch (error) {
    throw placed(error, { file: nameOf(readings[0]) });
  }

  const filled = readings.filter(({ report }) => report.rows > 0);
  const plain = filled.find(({ numbered }) => !numbered);
  if (wantsNumbers === "required" && (plain || filled.length === 0)) {
    const why = plain
      ? 'no column "bitruss", nor a third one without a name; --numbers names it'
      : "the input has no edges";
    throw new BitrussError("INPUT", `there are no numbers to check: ${why}`, {
      file: nameOf(plain ?? readings[0]),
    });
  }
  sink.flush();
  return async () => {
    const everyRow = shards.kept || shards.times || shards.ratings || wantsNumbers === "required";
    const rows = everyRow ? await copyRows(run, sink.writer.spill, () => true) : undefined;
    const list = await sink.finish();
    await refuseDoubts(run, list, filled);
    const whole =
      filled.length === 1 &&
      !plain &&
      !filled[0].report.filtered &&
      !filled[0].report.skipped &&
      list.duplicates === 0;
    return {
      list,
      inputs: readings.map(({ report }) => report),
      numbered: filled.some(({ numbered }) => numbered),
      rows,
      given: whole || wantsNumbers === "required" ? sink.given : undefined,
      saved: whole && sink.given ? filled[0].saved : undefined,
      kept: shards.kept,
      times: shards.times?.values,
      ratings: shards.ratings?.values,
      timeColumn: shards.timeColumn,
    };
  };
}
