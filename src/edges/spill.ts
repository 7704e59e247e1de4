// The edge list as rows of three integers, in input order. The first chunks stay in memory, up to their share
// of the budget; the others are in a scratch file. It is plain data, so any thread can read or rewrite a range.

import { readScratch, type ScratchFile, writeScratch } from "../runtime/files/scratch-file.js";
import { touchAhead } from "../runtime/memory/pages.js";
import type { Run } from "../runtime/run.js";
import { claimChunks, inRanges, type Share, type Steps } from "../runtime/threads/task.js";
import { wasmOn } from "../runtime/wasm/instance.js";
import { Row } from "./row.js";

export interface Spill {
  rows: number;
  /** Rows in each of the resident chunks. */
  residentRows: number;
  resident: Int32Array[];
  file?: ScratchFile;
}

/** Resident chunks that a worker makes ready before they are filled. */
const CHUNKS_AHEAD = 2;
/** The resident chunks of a spill that prefers its file, so that a small one needs none. */
const FEW_CHUNKS = 10;

/** Appends rows to a new spill. It may take a few more chunks than they fill. */
export class SpillWriter {
  readonly spill: Spill;
  private residentChunks: number;

  constructor(private readonly run: Run) {
    const residentRows = 4 * run.tuning.chunkRows;
    const share = run.memory.grant(run.tuning.spillBytes, 1 / 16);
    this.residentChunks = Math.floor(share / (4 * Row.Words * residentRows));
    this.spill = { rows: 0, residentRows, resident: [] };
  }

  /** Keeps few more rows in memory, if the disk has ample room for those that would have stayed. */
  preferFile(chunks = FEW_CHUNKS): void {
    const { scratch, tuning } = this.run;
    if (this.residentChunks > chunks && scratch.hasRoom(4 * tuning.spillBytes)) this.residentChunks = chunks;
  }

  /** Rows that are going to need a file anyway leave their share of the budget to the graph, which may need it all. */
  expect(rows: number): void {
    const { file, residentRows } = this.spill;
    if (!file && rows > this.residentChunks * residentRows) this.preferFile(0);
  }

  append(rows: Int32Array): void {
    const { spill } = this;
    const first = spill.rows;
    spill.rows += rows.length / Row.Words;
    while (spill.file === undefined && spill.resident.length * spill.residentRows < spill.rows) {
      if (spill.resident.length >= this.residentChunks) spill.file = this.run.scratch.open();
      else this.addChunk();
    }
    const { team } = this.run;
    const wanted = Math.min(this.residentChunks, Math.ceil(spill.rows / spill.residentRows) + CHUNKS_AHEAD);
    if (team.idleWorkers > 0 && spill.resident.length < wanted) touchAhead(team, this.addChunk());
    writeRows(spill, first, rows);
  }

  private addChunk(): Int32Array {
    const { resident, residentRows } = this.spill;
    resident.push(this.run.memory.ints(Row.Words * residentRows, "high"));
    return resident[resident.length - 1];
  }
}

function transfer(spill: Spill, first: number, rows: Int32Array, writing: boolean): void {
  const chunkWords = Row.Words * spill.residentRows;
  for (let done = 0; done < rows.length; ) {
    const word = Row.Words * first + done;
    const chunk = spill.resident[Math.floor(word / chunkWords)];
    if (chunk === undefined) {
      const position = 4 * (word - chunkWords * spill.resident.length);
      (writing ? writeScratch : readScratch)(spill.file as ScratchFile, rows.subarray(done), position);
      return;
    }
    const offset = word % chunkWords;
    const words = Math.min(rows.length - done, chunkWords - offset);
    if (writing) chunk.set(rows.subarray(done, done + words), offset);
    else rows.set(chunk.subarray(offset, offset + words), done);
    done += words;
  }
}

export function writeRows(spill: Spill, first: number, rows: Int32Array): void {
  transfer(spill, first, rows, true);
}

/** Copies rows from `first` into `buffer`, until it is full or row `end` is reached; returns the filled part. */
export function readRows(spill: Spill, first: number, buffer: Int32Array, end = spill.rows): Int32Array {
  const rows = buffer.subarray(0, Math.min(buffer.length, Row.Words * (end - first)));
  transfer(spill, first, rows, false);
  return rows;
}

/** This thread's copy of the rows that it borrowed last, if they needed one. */
let copied = new Int32Array(0);

/**
 * The rows from `first` to `end`, until this thread borrows others. They are the spill's own if they lie in one piece
 * in the memory that a small graph has, and else a copy, so whoever changes them must write them back.
 */
export function borrowRows(spill: Spill, first: number, end: number): Int32Array {
  const words = Row.Words * (end - first);
  const chunk = spill.resident[Math.floor(first / spill.residentRows)];
  const offset = Row.Words * (first % spill.residentRows);
  if (chunk && offset + words <= chunk.length && wasmOn(chunk.buffer)?.parts.wide === false)
    return chunk.subarray(offset, offset + words);
  if (copied.length < words) copied = new Int32Array(words);
  return readRows(spill, first, copied, end);
}

/** What a pass over a spill needs. A chunk is small enough to stay in the processor's cache. */
export interface Pass {
  spill: Spill;
  chunkRows: number;
}

export function passOver(run: Run, spill: Spill): Pass {
  return { spill, chunkRows: run.tuning.chunkRows };
}

export function chunksOf({ spill, chunkRows }: Pass): number {
  return Math.ceil(spill.rows / chunkRows);
}

type Visit = (rows: Int32Array, first: number) => void;

/** Visits the rows from `from` to `to` in order, a borrowed chunk at a time. */
export function scanRows({ spill, chunkRows }: Pass, visit: Visit, from = 0, to = spill.rows): Steps<void> {
  return inRanges(from, to, (first, end) => visit(borrowRows(spill, first, end), first), chunkRows);
}

/** Visits the chunks that no other thread has claimed. */
export function claimRows(job: Pass & Share, visit: Visit): Steps<void> {
  const { spill, chunkRows } = job;
  return claimChunks(job, (chunk) => {
    const first = chunk * chunkRows;
    visit(borrowRows(spill, first, Math.min(spill.rows, first + chunkRows)), first);
  });
}
