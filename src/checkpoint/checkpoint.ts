// A checkpoint is a directory of two sealed files.
//
//     edges.bin   written after reading: for each side its label codes and text pages, then each distinct edge's
//                 two vertex ids, in input order
//     state.bin   written after the bounds and after each iteration: each edge's bound, in the same order
//
// Neither depends on how the engine ranks vertices or numbers edges, nor on the memory or the threads. A run goes on from
// a state only if it has read the very edges that are saved beside it.

import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { EdgeList } from "../edges/edge-sink.js";
import { Row } from "../edges/row.js";
import { readRows, type Spill } from "../edges/spill.js";
import { ioError } from "../runtime/errors.js";
import type { Run } from "../runtime/run.js";
import { lockDirectory } from "./lock.js";
import { openSealed, refused, type Sealed, writeSealed } from "./sealed-file.js";

interface Header {
  /** The same in the two files of a checkpoint. */
  input: string;
  edges: number;
}

interface EdgesHeader extends Header {
  sides: { vertices: number; pages: number }[];
}

interface StateHeader extends Header {
  /** Bounds from this level up are final. */
  settledFrom: number;
}

const BATCH_ROWS = 1 << 17;

export class Checkpoint {
  private readonly edgesPath: string;
  private readonly statePath: string;
  private edges?: Sealed<EdgesHeader>;
  private state?: Sealed<StateHeader>;
  private input: string = randomUUID();

  constructor(
    private readonly run: Run,
    private readonly directory: string,
  ) {
    this.edgesPath = join(directory, "edges.bin");
    this.statePath = join(directory, "state.bin");
  }

  /** Whether an earlier run has left it. */
  get resumed(): boolean {
    return this.edges !== undefined;
  }

  /** Takes the directory, and checks what is in it. */
  async open(): Promise<this> {
    const { run, directory } = this;
    await mkdir(directory, { recursive: true, mode: 0o700 }).catch((error) => {
      throw ioError(error, "create the checkpoint", directory);
    });
    await lockDirectory(run, directory);
    this.edges = await openSealed<EdgesHeader>(run, this.edgesPath);
    if (!this.edges && existsSync(this.statePath))
      throw refused(directory, "is damaged (edges.bin is missing)");
    this.state = await openSealed<StateHeader>(run, this.statePath);
    this.input = this.edges?.header.input ?? this.input;
    if (
      this.state &&
      (this.state.header.input !== this.input || this.state.header.edges !== this.edges?.header.edges)
    )
      throw refused(directory, "is damaged (its two files are from different input)");
    return this;
  }

  /** Saves the edges in a new checkpoint, and refuses one that has others. */
  async tieTo(list: EdgeList): Promise<void> {
    const { run, edges, input } = this;
    const sides = [list.upper, list.lower].map(({ codes, pages }) => ({
      vertices: codes.length,
      pages: pages.length,
    }));
    const header = { input, edges: list.spill.rows, sides };
    if (!edges) return writeSealed(run, this.edgesPath, header, edgeWords(list));
    const sizes = (of: EdgesHeader): string =>
      [of.edges, of.sides.map(({ vertices, pages }) => [vertices, pages])].join();
    if (sizes(header) !== sizes(edges.header) || !(await edges.holds(edgeWords(list))))
      throw refused(this.directory, "was made from other input, or with other options for reading it");
    await edges.close();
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
    const header: StateHeader = { input: this.input, edges: spill.rows, settledFrom };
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
}

function* edgeWords({ upper, lower, spill }: EdgeList): Generator<Int32Array> {
  for (const { codes, pages } of [upper, lower]) yield* [codes, ...pages];
  for (const rows of batches(spill)) {
    const count = rows.length / Row.Words;
    for (let row = 0; row < count; row++) {
      rows[2 * row] = rows[Row.Words * row + Row.Upper];
      rows[2 * row + 1] = rows[Row.Words * row + Row.Lower];
    }
    yield rows.subarray(0, 2 * count);
  }
}

function* batches(spill: Spill): Generator<Int32Array> {
  const buffer = new Int32Array(Row.Words * BATCH_ROWS);
  for (let first = 0; first < spill.rows; first += BATCH_ROWS) yield readRows(spill, first, buffer);
}
