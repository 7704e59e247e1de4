// What the library's functions return: a job that starts when it is read, and releases everything when that ends.

import { Readable, type Writable } from "node:stream";
import { BitrussError, loadingError } from "../../src/runtime/errors.js";
import type { Write } from "../../src/runtime/files/whole-file.js";
import { type Run, type RunOptions, startRun } from "../../src/runtime/run.js";
import { Held, kindOfNumber } from "../../src/values/kept-rows.js";
import { isLiteral } from "../../src/values/value.js";
import { type Destination, formatOfPath, writeTo } from "../../src/write/destination.js";
import { encode, encodingBytes } from "../../src/write/encode.js";
import { type Cell, isList, type OutputFormat, type Table } from "../../src/write/table.js";
import type { WriteOptions } from "./options.js";

/**
 * Rows that can be read once, in any one of these ways. The work starts then, and its threads, files and memory
 * are released when the reading ends, fails or is left early.
 */
export interface Results<Row, Summary> extends AsyncIterable<Row> {
  /** The rows in the format `to`, as a stream of bytes. */
  stream(): Readable;
  /** The same as `stream().pipe(destination)`, except that an error destroys the destination. */
  pipe<Target extends Writable>(destination: Target): Target;
  /** Writes to a file, which appears only when complete, or to a stream, which is left open. */
  write(destination: string | Writable): Promise<Summary>;
  /** Waits for the reading to end. If none has begun, does the work and discards the rows. */
  summary(): Promise<Summary>;
}

export interface Outcome<Summary> {
  table: Table;
  /** Finishes any work that reading the table has not. */
  summarize(): Promise<Summary>;
  /** The summary stands even if the rows cannot be written. */
  decided?: boolean;
}

/** `format` is absent if the rows are not written as bytes. */
type Work<Summary> = (run: Run, format?: OutputFormat) => Promise<Outcome<Summary>>;

/** Once a run has been stopped, whatever else fails in it follows from that. */
function explained(run: Run | undefined, error: unknown): unknown {
  return run?.signal.aborted ? run.signal.reason : loadingError(error);
}

/** Ends the runs of results that were dropped half read. */
const dropped = new FinalizationRegistry<Run>((run) => void run.close());

/**
 * While a run waits for its reader, who may never come back, it does not keep the process alive, and an abort
 * releases it at once. Returns the function that ends the wait.
 */
function awaitReader(run: Run, reject: (error: unknown) => void): () => void {
  const release = (): void => void run.close().then(() => reject(run.signal.reason));
  const resume = run.team.pause();
  if (run.signal.aborted) release();
  run.signal.addEventListener("abort", release);
  return () => {
    run.signal.removeEventListener("abort", release);
    resume();
  };
}

/** Runs `work` to its end in a run of its own. */
export async function inRun<Result>(
  options: RunOptions,
  work: (run: Run) => Promise<Result>,
): Promise<Result> {
  const run = startRun(options);
  try {
    return await work(run);
  } catch (error) {
    throw explained(run, error);
  } finally {
    await run.close();
  }
}

/** A write to a stream that nobody reads must not outlast the run. */
function interruptible({ signal }: Run, write: Write): Write {
  return (bytes) =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const stop = (): void => reject(signal.reason);
      signal.addEventListener("abort", stop);
      write(bytes)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", stop));
    });
}

/** Adds to the summary what the table has given. */
function withWritten<Summary>({ table, summarize, decided }: Outcome<Summary>): Outcome<Summary> {
  let count = 0;
  async function* rows(): AsyncGenerator<Cell[][]> {
    for await (const batch of table.rows()) {
      count += batch.length;
      yield batch;
    }
  }
  return {
    table: table.written ? table : { ...table, rows },
    summarize: async () => ({
      ...(await summarize()),
      written: (await table.written?.()) ?? { rows: count },
    }),
    decided,
  };
}

function plain(cell: Cell): unknown {
  if (!isLiteral(cell)) return isList(cell) ? [...cell] : cell;
  if (cell.literal === "json") return JSON.parse(cell.text);
  const kind = kindOfNumber(cell.text);
  return kind === Held.Integer || kind === Held.Real
    ? Number(cell.text)
    : /^-?\d+$/.test(cell.text)
      ? BigInt(cell.text)
      : cell.text;
}

// A run that waits for its reader holds the promise of its summary. Nothing that this promise holds may lead back to
// the job, or a dropped job would never be collected; so these closures are made outside it.

function settlement<Summary>(): [Promise<Summary>, (summary: Summary) => void, (error: unknown) => void] {
  let settlers: [(summary: Summary) => void, (error: unknown) => void] = [() => {}, () => {}];
  const promise = new Promise<Summary>((...given) => {
    settlers = given;
  });
  promise.catch(() => {});
  return [promise, ...settlers];
}

function destroyOnFailure(ended: Promise<unknown>, stream: WeakRef<Readable>): void {
  ended.catch((error) => stream.deref()?.destroy(error));
}

export class Job<Row, Summary> implements Results<Row, Summary> {
  private begun = false;
  private run?: Run;
  private readonly ended: Promise<Summary>;
  private readonly resolve: (summary: Summary) => void;
  private readonly reject: (error: unknown) => void;

  constructor(
    private readonly options: RunOptions & WriteOptions,
    private readonly work: Work<Summary>,
  ) {
    [this.ended, this.resolve, this.reject] = settlement<Summary>();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Row> {
    this.begin();
    const batches = this.atReadersPace(
      this.read(async function* (table) {
        // A column of this name would otherwise set the row's prototype.
        const blank = table.columns.some(({ name }) => name === "__proto__")
          ? () => Object.create(null)
          : () => ({});
        for await (const batch of table.rows()) {
          yield batch.map((cells) => {
            const row: Record<string, unknown> = blank();
            for (let i = 0; i < cells.length; i++) row[table.columns[i].name] = plain(cells[i]);
            return row as Row;
          });
        }
      }),
    );
    for await (const batch of batches) {
      for (const row of batch) {
        this.run?.signal.throwIfAborted();
        yield row;
      }
    }
  }

  stream(): Readable {
    this.begin();
    const chunks = this.atReadersPace(this.bytes(this.options.to));
    const stream: Readable = new Readable({
      read: () => {
        chunks.next().then(
          ({ done, value }) => stream.push(done ? null : Buffer.from(value)),
          (error) => stream.destroy(error),
        );
      },
      destroy: (error, done) => {
        this.reject(error ?? leftEarly());
        this.run?.abort();
        void Promise.allSettled([chunks.return()]).then(() => done(error));
      },
    });
    destroyOnFailure(this.ended, new WeakRef(stream));
    return stream;
  }

  pipe<Target extends Writable>(destination: Target): Target {
    const stream = this.stream().on("error", (error) => destination.destroy(error));
    destination.on("close", () => stream.destroy());
    return stream.pipe(destination);
  }

  async write(destination: Destination): Promise<Summary> {
    this.begin();
    try {
      const format =
        this.options.to ?? (typeof destination === "string" ? formatOfPath(destination) : undefined);
      const fill = async (write: Write): Promise<void> => {
        for await (const chunk of this.bytes(format)) await interruptible(this.run as Run, write)(chunk);
      };
      await writeTo(destination, fill, this.options);
    } catch (error) {
      this.reject(error);
      throw error;
    }
    return this.ended;
  }

  async summary(): Promise<Summary> {
    if (!this.begun)
      await this.take(async (table) => {
        if (!table.written) for await (const _ of table.rows());
      });
    return this.ended;
  }

  /** Reads the table in a way of the caller's own. */
  async take<Result>(reader: (table: Table, run: Run) => Promise<Result>): Promise<Result> {
    this.begin();
    const taken: Result[] = [];
    const results = this.read(async function* (table, run) {
      yield await reader(table, run);
    });
    for await (const result of results) taken.push(result);
    return taken[0];
  }

  private begin(): void {
    if (this.begun) throw new BitrussError("USAGE", "results can be read only once");
    this.begun = true;
  }

  private bytes(format: OutputFormat = "ndjson"): AsyncGenerator<Uint8Array, void> {
    return this.read((table) => encode(table, format, this.options.rawLabels ?? false), format);
  }

  private async *atReadersPace<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item, void> {
    for await (const item of items) {
      const resume = awaitReader(this.run as Run, this.reject);
      try {
        yield item;
      } finally {
        resume();
      }
    }
  }

  private async *read<Item>(
    reader: (table: Table, run: Run) => AsyncIterable<Item>,
    format?: OutputFormat,
  ): AsyncGenerator<Item, void> {
    let settle = (): void => this.reject(leftEarly());
    try {
      const run = startRun(this.options);
      this.run = run;
      dropped.register(this, run, run);
      if (format) run.memory.setAside(encodingBytes(format), "this output format");
      const { table, summarize, decided } = withWritten(await this.work(run, format));
      if (decided) this.resolve(await summarize());
      for await (const item of reader(table, run)) {
        yield item;
        run.signal.throwIfAborted();
      }
      const summary = await summarize();
      settle = () => this.resolve(summary);
    } catch (error) {
      const cause = explained(this.run, error);
      settle = () => this.reject(cause);
      throw cause;
    } finally {
      if (this.run) dropped.unregister(this.run);
      await this.run?.close();
      this.run = undefined;
      settle();
    }
  }
}

function leftEarly(): BitrussError {
  return new BitrussError("ABORTED", "the results were not read to their end");
}
