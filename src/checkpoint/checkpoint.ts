// A checkpoint is a directory of two sealed files.
//
//     edges.bin   written after reading: for each side its label codes and text pages, then each distinct edge's
//                 two vertex ids, in input order
//     state.bin   written after the bounds and after each iteration: each edge's bound, in the same order
//
// Neither depends on how the engine ranks vertices or numbers edges, nor on the memory or the threads.

import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Labels } from "../edges/labels/labels.js";
import { Text } from "../edges/labels/text-pool.loops.js";
import { Row } from "../edges/row.js";
import { readRows, type Spill, SpillWriter } from "../edges/spill.js";
import type { Ingested } from "../read/ingest.js";
import type { InputReport } from "../read/options.js";
import { ioError } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import type { Fingerprint } from "./fingerprint.js";
import { lockDirectory } from "./lock.js";
import { openSealed, refused, type Sealed, writeSealed } from "./sealed-file.js";

interface EdgesHeader {
  input: string;
  edges: number;
  duplicates: number;
  sides: { vertices: number; pages: number; numeric: boolean }[];
  inputs: InputReport[];
  warnings: string[];
}

interface StateHeader {
  input: string;
  edges: number;
  /** Bounds from this level up are final. */
  settledFrom: number;
}

const BATCH_ROWS = 1 << 17;

export class Checkpoint {
  private readonly edgesPath: string;
  private readonly statePath: string;
  private state?: Sealed<StateHeader>;

  constructor(
    private readonly run: Run,
    private readonly directory: string,
    private readonly fingerprint: Fingerprint,
  ) {
    this.edgesPath = join(directory, "edges.bin");
    this.statePath = join(directory, "state.bin");
  }

  /**
   * The saved edges, once the input has proved to be the same; nothing if the checkpoint is new. A job that needs more
   * of the input than its edges gives a way to `read` it again.
   */
  async loadEdges(read?: () => Promise<Ingested>): Promise<Ingested | undefined> {
    const { run, directory, fingerprint } = this;
    await mkdir(directory, { recursive: true }).catch((error) => {
      throw ioError(error, "create the checkpoint", directory);
    });
    await lockDirectory(run, directory);
    const file = await openSealed<EdgesHeader>(run, this.edgesPath);
    if (!file) {
      if (existsSync(this.statePath)) throw refused(directory, "is damaged (edges.bin is missing)");
      return undefined;
    }
    const { header } = file;
    this.state = await openSealed<StateHeader>(run, this.statePath);
    const again = await (read ? read() : fingerprint.drain());
    if (header.input !== fingerprint.value()) {
      throw refused(directory, "was made from other input, or with other options for reading it");
    }
    if (
      this.state &&
      (this.state.header.input !== header.input || this.state.header.edges !== header.edges)
    ) {
      throw refused(directory, "is damaged (its two files are from different input)");
    }
    if (again) return file.close().then(() => again);
    const upper = await this.loadLabels(file, header.sides[0]);
    const lower = await this.loadLabels(file, header.sides[1]);
    const writer = new SpillWriter(run);
    writer.expect(header.edges);
    const [pairs, rows] = [new Int32Array(2 * BATCH_ROWS), new Int32Array(Row.Words * BATCH_ROWS)];
    for (let left = header.edges; left > 0; left -= BATCH_ROWS) {
      const count = Math.min(left, BATCH_ROWS);
      await file.read(pairs.subarray(0, 2 * count));
      for (let row = 0; row < count; row++) {
        rows[Row.Words * row + Row.Upper] = pairs[2 * row];
        rows[Row.Words * row + Row.Lower] = pairs[2 * row + 1];
      }
      writer.append(rows.subarray(0, Row.Words * count));
    }
    await file.close();
    for (const warning of header.warnings) run.warn(warning);
    run.team.hire(header.edges);
    run.meter.enter("graph");
    const list = { spill: writer.spill, upper, lower, duplicates: header.duplicates };
    return { list, inputs: header.inputs, numbered: false };
  }

  saveEdges({ list, inputs }: Ingested): Promise<void> {
    const sides = [list.upper, list.lower];
    const header: EdgesHeader = {
      input: this.fingerprint.value(),
      edges: list.spill.rows,
      duplicates: list.duplicates,
      sides: sides.map(({ codes, pages, numeric }) => ({
        vertices: codes.length,
        pages: pages.length,
        numeric,
      })),
      inputs,
      warnings: this.run.warnings,
    };
    function* body(): Generator<Int32Array> {
      for (const { codes, pages } of sides) yield* [codes, ...pages];
      for (const rows of batches(list.spill)) {
        const count = rows.length / Row.Words;
        for (let row = 0; row < count; row++) {
          rows[2 * row] = rows[Row.Words * row + Row.Upper];
          rows[2 * row + 1] = rows[Row.Words * row + Row.Lower];
        }
        yield rows.subarray(0, 2 * count);
      }
    }
    return writeSealed(this.run, this.edgesPath, header, body());
  }

  /** Puts the saved bounds, if any, into `bounds`; returns the level from which they are final. */
  async loadState(spill: Spill, bounds: Int32Array): Promise<number | undefined> {
    if (!this.state) return undefined;
    const saved = new Int32Array(BATCH_ROWS);
    for (const rows of batches(spill)) {
      await this.state.read(saved.subarray(0, rows.length / Row.Words));
      for (let at = Row.Edge, row = 0; at < rows.length; at += Row.Words, row++) {
        if (rows[at] >= 0) bounds[rows[at]] = saved[row];
      }
    }
    // Windows cannot replace a file that is open.
    await this.state.close();
    return this.state.header.settledFrom;
  }

  /** Peels may go on lowering bounds under `settledFrom` meanwhile: old and new values are both true bounds. */
  saveState(spill: Spill, bounds: Int32Array, settledFrom: number): Promise<void> {
    const header: StateHeader = { input: this.fingerprint.value(), edges: spill.rows, settledFrom };
    function* body(): Generator<Int32Array> {
      for (const rows of batches(spill)) {
        const count = rows.length / Row.Words;
        for (let row = 0; row < count; row++) {
          const edge = rows[Row.Words * row + Row.Edge];
          rows[row] = edge < 0 ? 0 : bounds[edge];
        }
        yield rows.subarray(0, count);
      }
    }
    return writeSealed(this.run, this.statePath, header, body());
  }

  private async loadLabels(file: Sealed<EdgesHeader>, side: EdgesHeader["sides"][0]): Promise<Labels> {
    const { memory } = this.run;
    const pageWords = 1 << Text.PageBits;
    memory.require(4 * (side.vertices + side.pages * pageWords), "this graph");
    const codes = await file.read(memory.ints(side.vertices, "high"));
    const pages: Int32Array[] = [];
    while (pages.length < side.pages) pages.push(await file.read(memory.ints(pageWords, "high")));
    return { codes, pages, numeric: side.numeric };
  }
}

function* batches(spill: Spill): Generator<Int32Array> {
  const buffer = new Int32Array(Row.Words * BATCH_ROWS);
  for (let first = 0; first < spill.rows; first += BATCH_ROWS) yield readRows(spill, first, buffer);
}
