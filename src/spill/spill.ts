// The edge list as rows of three integers, in input order. The first chunks stay in memory, up to their share
// of the budget; the others are in a scratch file. It is plain data, so any thread can read or rewrite a range.

import { claimChunks, type Share, type Steps } from "../runtime/kernel.js";
import { touchAhead } from "../runtime/pages.js";
import type { Run } from "../runtime/run.js";
import { readScratch, type ScratchFile, writeScratch } from "../runtime/scratch-file.js";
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
    const share = Math.min(run.tuning.spillBytes, run.memory.available / 16);
    this.residentChunks = Math.floor(share / (4 * Row.Words * residentRows));
    this.spill = { rows: 0, residentRows, resident: [] };
  }

  /** Keeps few more rows in memory, if the disk has ample room for those that would have stayed. */
  preferFile(): void {
    const { scratch, tuning } = this.run;
    if (this.residentChunks > FEW_CHUNKS && scratch.hasRoom(4 * tuning.spillBytes))
      this.residentChunks = FEW_CHUNKS;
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
    if (team.hasIdleWorker && spill.resident.length < wanted) touchAhead(team, this.addChunk());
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

/** What a pass over a spill needs. Its buffer is small enough to stay in the processor's cache. */
export interface Pass {
  spill: Spill;
  chunkRows: number;
}

/** A short spill is cut into this many chunks all the same, so that their buffers take few fresh pages. */
const FEWEST_CHUNKS = 16;

export function passOver(run: Run, spill: Spill): Pass {
  // Shared memory is copied byte by byte unless it is aligned to 8, which an even number of rows keeps.
  const even = 1024 * Math.ceil((spill.rows + 1) / (1024 * FEWEST_CHUNKS));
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
