// The edge list as rows of three integers, in input order. The first chunks stay in memory, and the others
// are in a scratch file. It is plain data, so any thread can read or rewrite a range.

import { claimChunks, type Share, type Steps } from "../runtime/kernel.js";
import type { Run } from "../runtime/run.js";
import { readScratch, type ScratchFile, writeScratch } from "../runtime/scratch-file.js";

export const enum Row {
  Upper = 0,
  Lower = 1,
  /** The number that the input gave the edge, if any, until the graph is built; then the edge's id, or -1. */
  Edge = 2,
  Words = 3,
}

export interface Spill {
  rows: number;
  /** Rows in each of the resident chunks. */
  residentRows: number;
  resident: Int32Array[];
  file?: ScratchFile;
}

/** Writing to a file costs less than fresh pages do. So if the disk has room, only this share of `spillBytes` stays. */
const KEPT_SHARE = 1 / 32;

/** Appends rows to a new spill. */
export class SpillWriter {
  readonly spill: Spill;
  private readonly mostBytes: number;

  constructor(private readonly run: Run) {
    this.mostBytes = Math.min(run.tuning.spillBytes, run.memory.available / 16);
    this.spill = { rows: 0, residentRows: 4 * run.tuning.chunkRows, resident: [] };
  }

  append(rows: Int32Array): void {
    const { spill } = this;
    const first = spill.rows;
    spill.rows += rows.length / Row.Words;
    while (spill.file === undefined && spill.resident.length * spill.residentRows < spill.rows) this.grow();
    writeRows(spill, first, rows);
  }

  private grow(): void {
    const { spill } = this;
    const { memory, scratch, tuning } = this.run;
    const words = Row.Words * spill.residentRows;
    const bytes = 4 * words * (spill.resident.length + 1);
    const betterOnDisk = bytes > KEPT_SHARE * tuning.spillBytes && scratch.hasRoom(4 * tuning.spillBytes);
    if (bytes > this.mostBytes || betterOnDisk) spill.file = scratch.open();
    else spill.resident.push(memory.ints(words, "high"));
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

/** What a pass over a spill needs. Its buffer is small enough to stay in the processor's cache. */
export interface Pass {
  spill: Spill;
  chunkRows: number;
}

/** A short spill is cut into this many chunks all the same, so that their buffers take few fresh pages. */
const FEWEST_CHUNKS = 32;

export function passOver(run: Run, spill: Spill): Pass {
  const even = Math.max(1024, Math.ceil(spill.rows / FEWEST_CHUNKS));
  return { spill, chunkRows: Math.min(run.tuning.chunkRows, even) };
}

export function chunksOf({ spill, chunkRows }: Pass): number {
  return Math.ceil(spill.rows / chunkRows);
}

type Visit = (rows: Int32Array, first: number) => void;

/** Visits the rows from `from` to `to` in order, a chunk at a time. */
export function* scanRows({ spill, chunkRows }: Pass, visit: Visit, from = 0, to = spill.rows): Steps<void> {
  const buffer = new Int32Array(Row.Words * chunkRows);
  for (let first = from; first < to; first += chunkRows) {
    visit(readRows(spill, first, buffer, to), first);
    yield;
  }
}

/** Visits the chunks that no other thread has claimed. */
export function claimRows(job: Pass & Share, visit: Visit): Steps<void> {
  const buffer = new Int32Array(Row.Words * job.chunkRows);
  return claimChunks(job, (chunk) => {
    const first = chunk * job.chunkRows;
    visit(readRows(job.spill, first, buffer), first);
  });
}
