// Reads all the sources of a graph, in their order, into one edge list.

import { type EdgeList, EdgeSink } from "../edges/edge-sink.js";
import type { Spill } from "../edges/spill.js";
import { copyRows } from "../edges/subset.js";
import { BitrussError, placed } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import { type Bytes, peek, type Seekable } from "./bytes.js";
import { warnOfDoubts } from "./doubts.js";
import { readFile } from "./file.js";
import type { Shards } from "./options.js";
import { type InputReport, nameOf, type Reading, type ReadOptions } from "./options.js";
import { readPairs } from "./pairs.js";
import { KeptRows } from "./rows/kept.js";
import type { Opened, Source } from "./source.js";

export interface Ingested {
  list: EdgeList;
  inputs: InputReport[];
  /** The input was a finished decomposition, and the rows hold its numbers. */
  numbered: boolean;
  /** With `keep`: every row that was read, repeats included, and its columns. */
  kept?: { spill: Spill; values: KeptRows };
  /** Where numbers are required: every row that was read, with its number. */
  given?: Spill;
}

/** Shards that are open at once: one is parsed while the first bytes of the next ones arrive. */
const OPEN_SHARDS = 4;
/** Of a short row. A longer one takes longer to read, so the size of the files tells at once whether workers will pay. */
const ROW_BYTES = 12;

async function openAhead(source: Source): Promise<Opened> {
  const opened = await source.open();
  return "bytes" in opened ? { ...opened, bytes: (await peek(opened.bytes, 1)).bytes } : opened;
}

export async function ingest(
  run: Run,
  sources: Source[],
  options: ReadOptions,
  wantsNumbers: Reading["wantsNumbers"],
): Promise<Ingested> {
  const sink = new EdgeSink(run);
  const total = sources.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let taken = 0;
  if (total > 0) {
    run.meter.track(0, 1, () => taken / total);
    sink.shareRead = () => Math.min(1, taken / total || 1);
    run.team.hire(total / ROW_BYTES);
  }
  async function* counted(bytes: Bytes): Bytes {
    for await (const chunk of bytes) {
      taken += chunk.length;
      yield chunk;
    }
  }
  function countedFile(file: Seekable): Seekable {
    const before = taken;
    const reached = (share: number): void => {
      taken = before + share * file.size;
    };
    return { ...file, reached };
  }

  const shards: Shards = { baskets: 0, kept: options.keep === undefined ? undefined : new KeptRows(run) };
  const readings = sources.map(({ name, partition }): Reading => {
    const report = { file: name, containers: [], rows: 0 };
    return { run, sink, options, report, wantsNumbers, numbered: false, shards, partition };
  });
  async function read(reading: Reading, opened: Opened): Promise<void> {
    const before = sink.rows;
    try {
      if ("pairs" in opened) {
        reading.report.format = opened.format;
        await readPairs(reading, opened.pairs);
      } else {
        await readFile(reading, counted(opened.bytes), opened.file && countedFile(opened.file));
        await opened.close?.();
      }
    } catch (error) {
      throw placed(error, { file: nameOf(reading) });
    }
    reading.report.rows = sink.rows - before;
  }

  const limit =
    sources.length > OPEN_SHARDS
      ? (await import("p-limit")).default(OPEN_SHARDS)
      : (task: () => Promise<void>) => task();
  let turn = Promise.resolve();
  for (const [index, source] of sources.entries()) {
    const earlier = turn;
    turn = limit(async () => {
      run.signal.throwIfAborted();
      const opening = openAhead(source);
      opening.catch(() => {});
      await earlier;
      await read(readings[index], await opening);
    });
    turn.catch(() => {});
  }
  await turn;

  const filled = readings.filter(({ report }) => report.rows > 0);
  const numbered = filled.some((reading) => reading.numbered);
  const plain = numbered && filled.find((reading) => !reading.numbered);
  if (plain) {
    const reason = "this has no bitruss numbers, but another file has; --recompute ignores them all";
    throw new BitrussError("INPUT", reason, { file: nameOf(plain) });
  }
  if (wantsNumbers === "required" && !numbered && filled.length > 0)
    throw new BitrussError(
      "INPUT",
      'there are no numbers to check: no column "bitruss", nor a third one without a name',
      { file: nameOf(filled[0]) },
    );
  sink.flush();
  const everyRow = (): Promise<Spill> => copyRows(run, sink.writer.spill, () => true);
  const kept = shards.kept && { spill: await everyRow(), values: shards.kept };
  const given = wantsNumbers === "required" ? await everyRow() : undefined;
  const list = await sink.finish();
  await warnOfDoubts(run, list, filled);
  return { list, inputs: readings.map(({ report }) => report), numbered, kept, given };
}
